/** From a run's report to a verdict, and what to tell the student. */
import type { Case } from '../../analysis/grading/assignment.js';
import { unmetExpectations } from '../../analysis/grading/expectations.js';
import { type CaseGrade, caseGrade } from '../../analysis/grading/grades.js';
import type { Report } from '../../system/report.js';
import { endingMessages } from '../run/endings.js';

const MOST_WARNINGS = 3;

export function judge(expected: Case, report: Report): CaseGrade {
  const unmet = unmetExpectations(expected, report);
  if (unmet.length === 0) return caseGrade(expected, 'passed', []);
  const killed = report.processes.some(({ kill }) => kill);
  const verdict = report.limit ? 'limit' : killed ? 'killed' : 'wrong';
  return caseGrade(expected, verdict, [
    ...endingMessages(report).map((message) => message.replace(/^pagewalk: /, '')),
    // The figures of a run that was cut short say nothing of the program.
    ...(report.limit ? unmetExpectations({ ...expected, figures: [] }, report) : unmet),
    ...report.warnings.slice(0, MOST_WARNINGS).map((warning) => `warning: ${warning}`),
  ]);
}
