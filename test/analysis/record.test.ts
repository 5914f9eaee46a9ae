import { describe, expect, test } from 'vitest';
import { recordReferences } from '../../src/analysis/trace/record.js';
import { System } from '../../src/system/system.js';
import { replay } from './helpers.js';
import { imageOf, SCATTER } from './programs.js';

function record(image, settings) {
  const system = new System(image, { settings, input: '' });
  let trace = '';
  recordReferences(system, (text) => (trace += text));
  system.run();
  return { trace, report: system.report() };
}

describe.each(['hardware', 'emulated', 'mips'])('on the %s MMU', (mmu) => {
  const image = imageOf(SCATTER);

  test.each(['fifo', 'lru', 'clock'])("replay gives a run's counts under %s", (policy) => {
    for (const pinText of [false, true]) {
      for (const frames of [2, 3, 5, 9]) {
        const pageSize = frames === 5 ? 1024 : 4096;
        const { trace, report } = record(image, { mmu, policy, frames, pinText, pageSize });
        expect(report.paging.writeBacks).toBeGreaterThan(0);
        expect(replay(trace, [policy], [frames]).results[0]).toMatchObject({
          frames,
          faults: report.faults.major + report.faults.zeroFill,
          writeBacks: report.paging.writeBacks,
        });
      }
    }
  });
});

test('a faulting access appears where it faults and again as a retry', () => {
  const image = imageOf('main: sw $zero, 0($gp)\nli $v0, 10\nsyscall');
  expect(record(image, {}).trace).toBe(`pagewalk-trace version=1 page-size=4096
1 X 0x00400000
1 X 0x00400000 retry
1 W 0x10008000
1 X 0x00400000 retry
1 W 0x10008000 retry
1 X 0x00400004
1 X 0x00400008
`);
});
