/** `run --expect`: one program, tried on each case of an expectation file. */
import type { Case } from '../../analysis/grading/assignment.js';
import { unmetExpectations, withKnownFigures } from '../../analysis/grading/expectations.js';
import { caseGrade, type CaseGrade, submissionGrade } from '../../analysis/grading/grades.js';
import { printable } from '../../report/tabular.js';
import { EXIT, PagewalkError } from '../../support/errors.js';
import type { Report } from '../../system/report.js';
import type { System } from '../../system/system.js';
import { privateView } from '../host/host-folder.js';
import { INTERRUPTED_STATUS } from '../host/signals.js';
import type { Terminal } from '../host/terminal.js';
import { machineFor, overridingNote, readAssignment } from '../load/cases.js';
import { type LoadedMachine, loadMachine } from '../load/machine.js';
import type { RunFlags } from './flags.js';

const UNMET_EXPECTATION = 1;

/** Makes one run, and reports on it as `run` does. It calls `before` once the system is made. */
type Runner = (machine: LoadedMachine, before: (system: System) => void) => Promise<Report>;

export interface ReadyCase {
  readonly expected: Case;
  readonly machine: LoadedMachine;
}

function refuse(message: string): never {
  throw new PagewalkError('usage', message);
}

/** Loads every case now, so that a program which does not assemble shows before a long run. */
export async function loadCases(
  files: readonly string[],
  path: string,
  flags: RunFlags,
): Promise<ReadyCase[]> {
  const { kind, cases } = readAssignment(path, flags.case);
  if (kind !== 'program')
    refuse(`${path} is for a ${kind}; try one with: pagewalk grade FILE --expect ${path}`);
  const several = cases.length > 1;
  if (several && (flags.html ?? flags.events ?? flags.recordTrace) !== undefined)
    refuse(`--html, --events and --record-trace describe one run; choose it with --case`);
  const ready: ReadyCase[] = [];
  let overrides = false;
  for (const each of cases) {
    const made = await machineFor(each, flags);
    const given = { settings: made.settings, inputs: [path] };
    const loaded = await loadMachine([...each.program, ...files], made.flags, given);
    const folder = loaded.options.files;
    const options = {
      ...loaded.options,
      input: each.input,
      files: folder && several ? privateView(folder) : folder,
    };
    ready.push({ expected: each, machine: { ...loaded, options } });
    overrides ||= made.overrides;
  }
  if (overrides) process.stderr.write(overridingNote(path));
  return ready;
}

/** Says `PASS` or `FAIL` of each case. */
export async function runCases(
  cases: readonly ReadyCase[],
  run: Runner,
  terminal: Terminal,
): Promise<{ reports: Report[]; status: number }> {
  const several = cases.length > 1;
  const [reports, grades]: [Report[], CaseGrade[]] = [[], []];
  for (const ready of cases) {
    let { expected } = ready;
    const report = await run(ready.machine, (system) => {
      expected = withKnownFigures(expected, system.report());
    });
    reports.push(report);
    const failures = unmetExpectations(expected, report);
    const say = (word: string, text: string): void =>
      terminal.say(`${word}: ${printable(several ? `${expected.name}: ${text}` : text)}\n`);
    for (const failure of failures) say('FAIL', failure);
    if (failures.length === 0) say('PASS', 'every expectation holds');
    if (report.limit === 'interrupt') return { reports, status: INTERRUPTED_STATUS };
    if (report.unsavedFiles) return { reports, status: EXIT.unreadable };
    grades.push(caseGrade(expected, failures.length > 0 ? 'wrong' : 'passed', failures));
  }
  const { passed, score, maxScore } = submissionGrade('', grades);
  if (several) terminal.say(`score: ${score} of ${maxScore}\n`);
  return { reports, status: passed ? 0 : UNMET_EXPECTATION };
}
