import fc from 'fast-check';
import { expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { SYSTEM_CALLS } from '../../src/isa/system-calls.js';
import { build, memoryFiles, SCALE } from '../guest.js';
import { pagers } from '../kernel/random-settings.js';

const ENDING = [10, 17, 4001, 4246];
const number = fc.constantFrom(
  ...Object.values(SYSTEM_CALLS).filter((call) => !ENDING.includes(call)),
  13,
  14,
  15,
  104,
  104,
  105,
  107,
  108,
  109,
);
const address = fc.constantFrom(
  0x10010000,
  0x10010002,
  0x10000000,
  0x1003fffe,
  0x10040000,
  0x40000000,
  0x40001000,
  0x7fff0000,
  0x00400000,
);
const small = fc.constantFrom(0, 1, 2, 3, 3, 4, 7, 9, -1, 4096, 9000, 65536, -4096);
const argument = fc.oneof(
  { weight: 6, arbitrary: address },
  { weight: 9, arbitrary: small },
  { weight: 1, arbitrary: fc.integer() },
);

it(
  'random system calls end in a report, with nothing leaked',
  () => {
    let survivors = 0;
    const call = fc.tuple(number, argument, argument, small, fc.constantFrom(0, 0, 4096, 1, -1));
    const property = fc.property(
      fc.array(call, { minLength: 10, maxLength: 25 }),
      pagers,
      (calls, settings) => {
        const lines = calls.map(([v0, a0, a1, a2, a3]) => {
          // Calls that kill at a bad pointer would end most programs early, and a sleep is bounded.
          const first =
            [4, 8, 13, 112].includes(v0) && a3 >= 0 ? 0x10010000 : v0 === 32 ? a0 % 1000 : a0;
          return `li $a3, ${a3}; sys3 (${v0}, ${first}, ${a1}, ${a2})`;
        });
        const source = `.data; .asciiz "f"; .asciiz "g"
      .text; main: sys3 (13, 0x10010000, 2, 0); sys3 (104, 70000, 7, 3); sw $v0, 4096($v0); sys3 (9, 70000, 0, 0)
      ${lines.join('\n')}`;
        const options = {
          settings: { ...settings, limits: { processes: 6, output: '64KiB' } },
          input: '12\nabc\n',
          check: true,
        };
        const report = run(build(source), {
          ...options,
          files: memoryFiles({ f: 'x'.repeat(5000) }),
        });
        expect([0, 124, 139]).toContain(report.exitCode);
        if (report.exitCode === 0) survivors++;
      },
    );
    fc.assert(property, { seed: 7, numRuns: 100 * SCALE, endOnFailure: true });
    expect(survivors).toBeGreaterThan(20);
  },
  180_000 * SCALE,
);
