import { expect, it } from 'vitest';
import { assemble } from '../../src/assembler/assemble.js';
import { imageListing } from '../../src/assembler/link/listing.js';
import { readElf } from '../../src/isa/elf-read.js';
import { writeElf } from '../../src/isa/elf-write.js';
import { run } from '../../src/index.js';
import { PagewalkError } from '../../src/support/errors.js';
import { Random } from '../../src/support/random.js';

const ROUNDS = 300 * Number(process.env.FUZZ_SCALE ?? 1);

const FILE = writeElf(assemble('main: lw $t0, b\nsw $t0, a\n.data\na: .space 2000\nb: .word 1'));
/** Offsets in and around the tables, leaving out the padding between segments. */
const TARGETS = [...FILE.keys()].filter((i) =>
  FILE.subarray(Math.max(0, i - 8), i + 8).some(Boolean),
);

it('runs or refuses a damaged executable', { timeout: 60_000 + 100 * ROUNDS }, async () => {
  const random = new Random(1);
  let refused = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const file = FILE.slice();
    for (let edits = 1 + random.below(3); edits > 0; edits--) {
      const offset = random.below(2) ? random.below(150) : TARGETS[random.below(TARGETS.length)];
      file[offset] = [0, 1, 0x7f, 0x80, 0xff][random.below(8)] ?? random.below(256);
    }
    try {
      const image = readElf(file, 'p');
      imageListing(image);
      await run(image, { maxInstructions: 1000, settings: { frames: 8 } });
    } catch (cause) {
      if (!(cause instanceof PagewalkError)) throw new Error(`round ${round}`, { cause });
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(ROUNDS / 10);
  expect(refused).toBeLessThan(ROUNDS * 0.9);
});
