import { expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { readElf } from '../../src/isa/elf-read.js';
import { PagewalkError } from '../../src/support/errors.js';
import { Random } from '../../src/support/random.js';
import { SCALE } from '../guest.js';
import { CODE, lineTable, linuxFile, sysrootWith } from '../isa/linux-files.js';

/** A copy with up to three bytes changed, among those that are near any that is not zero. */
function damaged(original, random) {
  const bytes = Uint8Array.from(original);
  const targets = [...bytes.keys()].filter((i) =>
    bytes.subarray(Math.max(0, i - 3), i + 4).some(Boolean),
  );
  for (let edits = 1 + random.below(3); edits > 0; edits--)
    bytes[targets[random.below(targets.length)]] =
      [0, 1, 0x7f, 0x80, 0xff][random.below(8)] ?? random.below(256);
  return bytes;
}

it('runs or refuses a damaged dynamic executable, or one with a damaged interpreter', () => {
  const program = linuxFile('sys3 (4001, 7, 0, 0)', { interpreter: '/ld.so' });
  const symbols = {
    '.dynsym': [...Array(16).fill(0), 1, 0, 0, 0, 0, 2, 0, 0, 64, 0, 0, 0, 0x12, 0, 1, 0],
  };
  const linker = linuxFile(`sw $t0, 0x40012000; li $t0, ${0x400000 + CODE}; jr $t0; nop`, {
    library: true,
    sections: symbols,
  });
  const settings = { frames: 6, limits: { instructions: 1000 } };
  const exitOf = (one, other) =>
    run(readElf(one, 'p'), { settings, sysroot: sysrootWith(other), check: true }).exitCode;
  expect(exitOf(program, linker)).toBe(7);

  const random = new Random(2);
  const rounds = 150 * SCALE;
  let refused = 0;
  for (let round = 0; round < rounds; round++) {
    try {
      if (round % 2) exitOf(damaged(program, random), linker);
      else exitOf(program, damaged(linker, random));
    } catch (cause) {
      if (!(cause instanceof PagewalkError) || cause.kind === 'bug')
        throw new Error(`round ${round}`, { cause });
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(rounds / 10);
  expect(refused).toBeLessThan(rounds * 0.9);
});

it.each([3, 5])(
  'a damaged line table of version %d gives orderly lines or a warning',
  (version) => {
    const random = new Random(version);
    const table = lineTable(version);
    const file = linuxFile('nop', { sections: { '.debug_line': table } });
    const at = file.indexOf(Buffer.from(table));
    let warned = 0;
    for (let round = 0; round < 1000 * SCALE; round++) {
      file.set(damaged(table, random), at);
      const { lines, sources } = readElf(file, 'p', { warn: () => warned++ });
      const isOrderly = ({ address, size, file, line }, index) =>
        [address, size, line].every((value) => value === value >>> 0) &&
        file < sources.length &&
        address + size <= (lines[index + 1]?.address ?? 2 ** 32);
      expect(lines.every(isOrderly), `round ${round}`).toBe(true);
    }
    expect(warned).toBeGreaterThan(100 * SCALE);
    expect(warned).toBeLessThan(900 * SCALE);
  },
);
