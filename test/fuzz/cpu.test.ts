import { expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { encode } from '../../src/isa/encode.js';
import { DATA_START, HEAP_START, MAPPINGS_START, TEXT_START } from '../../src/isa/layout.js';
import { SYSTEM_CALLS } from '../../src/isa/system-calls.js';
import { memoryFiles, MODES, SCALE } from '../guest.js';
import { Dice, imageOf } from '../machine/random-code.js';

const timeout = 60_000 * SCALE;

/** Runs programs under the shadow model, and returns how their first processes ended. */
function endings(rounds, makeWords) {
  const seen = new Set();
  for (let seed = 0; seed < rounds * SCALE; seed++) {
    const dice = new Dice(seed);
    const settings = {
      mmu: dice.pick(...MODES),
      frames: dice.pick(3, 8, 64),
      pageSize: dice.pick(1024, 4096, 65536),
      'swap.size': dice.pick('256KiB', '4MiB'),
      limits: { instructions: 5000, processes: 8, output: '64KiB' },
    };
    try {
      const image = imageOf(makeWords(dice), dice.oneIn(2));
      const files = memoryFiles({ '': 'x'.repeat(10_000) });
      const { processes, cycles } = run(image, {
        settings,
        files,
        input: '12\nab\n',
        check: dice.oneIn(2),
      });
      const { execute, memory, translation, kernel, idle, total } = cycles;
      expect(execute + memory + translation + kernel + idle).toBe(total);
      seen.add(processes[0].status === 'killed' ? processes[0].exitCode : processes[0].status);
    } catch (cause) {
      throw new Error(`seed ${seed}`, { cause });
    }
  }
  return [...seen];
}

it('ends a program of random words with a report', { timeout }, () => {
  // Shifting makes more of them instructions that can retire.
  const words = (dice) =>
    Array.from({ length: 40 }, () => dice.int32() >>> dice.pick(0, 2, 2, 2, 6));
  expect(endings(100, words)).toEqual(expect.arrayContaining([132, 135, 139]));
});

it('ends a program of random system calls with a report', { timeout }, () => {
  const calls = Object.entries(SYSTEM_CALLS)
    .filter(([name]) => !name.includes('exit'))
    .map(([, number]) => number);
  const set = (register, value) => [
    encode('lui', [register, value >>> 16]),
    encode('ori', [register, register, value]),
  ];
  const words = (dice) => {
    const place = () => dice.pick(DATA_START, DATA_START, HEAP_START, MAPPINGS_START, TEXT_START);
    const argument = () =>
      dice.pick(
        place(),
        place() + dice.below(9000),
        dice.below(8),
        4096 * dice.below(20),
        dice.word(),
      );
    return Array.from({ length: 30 }, () => [
      ...[4, 5, 6, 7].flatMap((register) => set(register, argument())),
      ...set(2, dice.oneIn(100) ? dice.word() : dice.pick(...calls)),
      encode('syscall', []),
    ]).flat();
  };
  expect(endings(100, words)).toEqual(expect.arrayContaining(['exited', 139]));
});
