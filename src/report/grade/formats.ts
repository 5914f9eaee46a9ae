/** Grades for a terminal, a spreadsheet and Gradescope. */
import type { Case } from '../../analysis/grading/assignment.js';
import type { SubmissionGrade } from '../../analysis/grading/grades.js';
import { formatCount, plural } from '../../support/format.js';
import { alignColumns, printable, toCsv } from '../tabular.js';

/** The failures of the cases that missed. Cases that missed alike are named together. */
function misses({ cases }: SubmissionGrade): { names: string; failures: string }[] {
  const alike = new Map<string, string[]>();
  for (const { name, failures } of cases.filter(({ passed }) => !passed)) {
    const text = failures.join('\n');
    alike.set(text, [...(alike.get(text) ?? []), name]);
  }
  return [...alike].map(([failures, names]) => ({
    names: names.length > 1 && names.length === cases.length ? 'every case' : names.join(', '),
    failures,
  }));
}

function feedback(grade: SubmissionGrade): string {
  const lines = misses(grade).flatMap(({ names, failures }) => [
    `  ${names}:`,
    ...failures.split('\n').map((line) => `    ${line}`),
  ]);
  return `${[grade.name, ...lines].map(printable).join('\n')}\n\n`;
}

function passedCases({ cases }: SubmissionGrade): string {
  return `${cases.filter(({ passed }) => passed).length} of ${cases.length}`;
}

/** The feedback comes first, so that the table is what stays on the screen. */
export function gradesText(grades: readonly SubmissionGrade[]): string {
  const failed = grades.filter(({ passed }) => !passed);
  const table = alignColumns([
    ['submission', 'score', 'cases', 'verdict'],
    ...grades.map((grade) => [
      grade.name,
      `${grade.score}/${grade.maxScore}`,
      passedCases(grade),
      grade.verdict,
    ]),
  ]);
  const share = `${formatCount(grades.length - failed.length)} of ${plural(grades.length, 'submission')}`;
  return `${failed.map(feedback).join('')}${table}${grades.length > 1 ? `\n${share} passed\n` : ''}`;
}

export function gradesCsv(grades: readonly SubmissionGrade[], cases: readonly Case[]): string {
  const heads = cases.map(({ name }) => name);
  return toCsv([
    ['name', 'passed', 'score', 'maxScore', 'verdict', ...heads, 'feedback'],
    ...grades.map((grade) => [
      ...[grade.name, grade.passed, grade.score, grade.maxScore, grade.verdict],
      ...grade.cases.map(({ score }) => score),
      misses(grade)
        .map(({ names, failures }) => `${names}: ${failures.split('\n')[0]}`)
        .join(' | '),
    ]),
  ]);
}

/** Gradescope's `results.json`. Every format is `text`, so that nothing a student printed is markup. */
export function gradescopeResults(grade: SubmissionGrade, cases: readonly Case[]): object {
  return {
    score: grade.score,
    test_name_format: 'text',
    test_output_format: 'text',
    tests: grade.cases.map(({ name, passed, score, maxScore, failures }, index) => ({
      name,
      score,
      max_score: maxScore,
      status: passed ? 'passed' : 'failed',
      output: failures.join('\n'),
      visibility: cases[index].visibility ?? 'visible',
    })),
  };
}
