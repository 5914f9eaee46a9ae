import {
  type CaseGrade,
  caseGrade,
  type Grades,
  GRADES_VERSION,
  type SubmissionGrade,
  submissionGrade,
} from '../../analysis/grading/grades.js';
import { judge } from '../../report/grade/feedback.js';
import { gradesCsv, gradescopeResults, gradesText } from '../../report/grade/formats.js';
import { PagewalkError } from '../../support/errors.js';
import { formatCount, plural } from '../../support/format.js';
import { progress, runAll, workersFor } from '../host/batch.js';
import { ReportFiles } from '../host/report-files.js';
import { INTERRUPTED_STATUS, onStop } from '../host/signals.js';
import { Cell, Closed, type Mishap } from './cell.js';
import type { GradeFlags } from './flags.js';
import { type Plan, planGrading } from './plan.js';

/** Of one message, which a plug-in or hundreds of assembly errors could make very long. */
const LONGEST_MESSAGE = { lines: 30, characters: 4000 };

function clipped(message: string): string {
  const { lines, characters } = LONGEST_MESSAGE;
  const kept = message.slice(0, characters).split('\n').slice(0, lines).join('\n');
  return kept === message ? message : `${kept}\n(and more)`;
}

async function gradeOne(name: string, cell: Cell, plan: Plan): Promise<SubmissionGrade> {
  const { kind, trials } = plan.briefing;
  const unloadable = new Map<string, Mishap>();
  const cases: CaseGrade[] = [];
  for (const [index, expected] of plan.cases.entries()) {
    const { build } = trials[index];
    const refusal = unloadable.get(build) ?? (await cell.load(name, index));
    if (refusal) unloadable.set(build, refusal);
    const outcome = refusal ?? (await cell.run(name, index));
    cases.push(
      'verdict' in outcome
        ? caseGrade(expected, outcome.verdict, [clipped(outcome.message)])
        : judge(expected, outcome),
    );
  }
  // A plug-in may have changed anything in its process.
  if (kind === 'policy') cell.retire();
  return submissionGrade(name, cases);
}

/** After Ctrl-C, the grades are those of the first submissions, as far as they are whole. */
async function gradeAll(plan: Plan, flags: GradeFlags): Promise<SubmissionGrade[]> {
  const { submissions } = plan.briefing;
  const workers = workersFor(submissions.length, flags.workers);
  const cells = Array.from({ length: workers }, () => new Cell(plan.briefing));
  const closeAll = (): void => cells.forEach((cell) => cell.close());
  const stopListening = onStop(closeAll);
  const advance = flags.quiet ? undefined : progress(submissions.length, 'submission');
  const grades: SubmissionGrade[] = [];
  try {
    await runAll(
      submissions,
      workers,
      (name, worker) => gradeOne(name, cells[worker], plan).finally(advance),
      (_, made) => grades.push(made),
    );
  } catch (error) {
    if (!(error instanceof Closed)) throw error;
  } finally {
    closeAll();
    stopListening();
  }
  return grades;
}

/** Returns the exit status. */
export async function grade(submissions: readonly string[], flags: GradeFlags): Promise<number> {
  if (flags.gradescope !== undefined && submissions.length > 1)
    throw new PagewalkError(
      'usage',
      `--gradescope describes one submission, and there are ${submissions.length}; give the folder that holds one student's files`,
    );
  const plan = await planGrading(submissions, flags);
  const files = new ReportFiles(flags, [...plan.inputs, ...submissions]);
  const grades = await gradeAll(plan, flags);

  if (grades.length > 0) {
    const json = (data: object): string => `${JSON.stringify(data, null, 2)}\n`;
    const all: Grades = { version: GRADES_VERSION, submissions: grades };
    await files.write('json', () => json(all));
    await files.write('csv', () => gradesCsv(grades, plan.cases));
    await files.write('gradescope', () => json(gradescopeResults(grades[0], plan.cases)));
    if (files.showsText) process.stdout.write(gradesText(grades));
  }
  if (grades.length === submissions.length) return 0;
  const share = `${formatCount(grades.length)} of ${plural(submissions.length, 'submission')}`;
  process.stderr.write(`pagewalk: interrupted; the results hold only ${share}\n`);
  return INTERRUPTED_STATUS;
}
