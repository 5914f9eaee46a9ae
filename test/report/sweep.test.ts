import { expect, it } from 'vitest';
import { unmetExpectations } from '../../src/analysis/grading/expectations.js';
import { rowOf } from '../../src/analysis/sweep/rows.js';
import { assemble } from '../../src/assembler/assemble.js';
import { parseMetrics } from '../../src/report/sweep/metrics.js';
import { sweepCsv, sweepRows } from '../../src/report/sweep/table.js';
import { run } from '../../src/system/system.js';

it('a rough slowdown is in no table, and meets no expectation', () => {
  const report = { ...run(assemble('nop')), slowdown: 777 };
  const reports = ['second run', 'estimate', 'rough'].map((slowdownBasis) => ({
    ...report,
    slowdownBasis,
  }));
  const sweep = {
    dimensions: [],
    rows: reports.map((each) => rowOf({ run: 1, choices: [] }, each)),
  };
  expect(sweepRows(sweep, parseMetrics('slowdown')).slice(1)).toEqual([
    ['777×', ''],
    ['about 777×', ''],
    ['-', expect.stringContaining('no slowdown')],
  ]);
  expect(sweepCsv(sweep).match(/,777,/g)).toHaveLength(2);
  const expectations = {
    exitCode: 0,
    figures: [{ bound: 'atMost', path: 'slowdown', value: 1000 }],
  };
  expect(reports.map((each) => unmetExpectations(expectations, each).length)).toEqual([0, 0, 1]);
});
