/** What `grade` finds, as data. docs/grading.md explains it, and schemas/ has its JSON Schema. */

export const GRADES_VERSION = 1;

/**
 * `wrong` ran to its end and missed an expectation. `killed` was ended by the kernel, and `limit` by
 * a limit. `invalid` could not be read, assembled, compiled or loaded. `crashed` broke the simulation.
 */
export type Verdict = 'passed' | 'wrong' | 'killed' | 'limit' | 'invalid' | 'crashed';

export interface CaseGrade {
  readonly name: string;
  readonly passed: boolean;
  readonly verdict: Verdict;
  /** All of the case's points, or none. */
  readonly score: number;
  readonly maxScore: number;
  /** What went wrong, in sentences. Empty if it passed. */
  readonly failures: readonly string[];
}

export interface SubmissionGrade {
  /** Its path, as it was given. */
  readonly name: string;
  /** Whether every case passed. */
  readonly passed: boolean;
  /** That of the first case that did not pass. */
  readonly verdict: Verdict;
  readonly score: number;
  readonly maxScore: number;
  readonly cases: readonly CaseGrade[];
}

export interface Grades {
  readonly version: typeof GRADES_VERSION;
  /** In the order that they were given. */
  readonly submissions: readonly SubmissionGrade[];
}

export function caseGrade(
  { name, points }: { readonly name: string; readonly points: number },
  verdict: Verdict,
  failures: readonly string[],
): CaseGrade {
  const passed = verdict === 'passed';
  return { name, passed, verdict, score: passed ? points : 0, maxScore: points, failures };
}

/** Rounded, so that 0.1 and 0.2 make 0.3. */
function sum(points: readonly number[]): number {
  return Number(points.reduce((total, each) => total + each, 0).toPrecision(14));
}

export function submissionGrade(name: string, cases: readonly CaseGrade[]): SubmissionGrade {
  const verdict = cases.find(({ passed }) => !passed)?.verdict ?? 'passed';
  return {
    name,
    passed: verdict === 'passed',
    verdict,
    score: sum(cases.map(({ score }) => score)),
    maxScore: sum(cases.map(({ maxScore }) => maxScore)),
    cases,
  };
}
