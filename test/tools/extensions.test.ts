/** Floating point, release 2 and branch-likely, bit for bit against qemu. */
import { expect, it, vi } from 'vitest';
import { assemble, run } from '../../src/index.js';
import { readElf } from '../../src/isa/elf-read.js';
import { SCALE } from '../guest.js';
import { randomExtensions } from './random-extensions.js';
import { workshop } from './toolchain.js';

vi.mock('../../src/machine/translator/translator.js', async (original) => {
  const module = await original();
  class Translator extends module.Translator {
    constructor(machine) {
      super(machine, { hot: 1, region: 250, total: 1e6 });
    }
  }
  return { ...module, Translator };
});

const { execute, gnuBuild } = workshop();

/** The log's words in hexadecimal, so that a difference shows where it is. */
const logged = (letters) =>
  letters.match(/.{8}/g).map((word) =>
    word
      .match(/../g)
      .reverse()
      .join('')
      .replace(/./g, (c) => (c.charCodeAt(0) - 97).toString(16)),
  );

it.each(Array.from({ length: 3 * SCALE }, (_, i) => i + 1))(
  'seed %d',
  async (seed) => {
    const source = randomExtensions(seed, 1500);
    const image = readElf(gnuBuild(source), 'a.elf');
    const theirs = execute('qemu-mipsel', ['a.elf']);
    expect([theirs.status, theirs.stdout.length > 50_000]).toEqual([7, true]);
    const runs = [
      [image, { engine: 'interpreter' }],
      [image, { engine: 'translator' }],
      [image, { engine: 'translator', settings: { frames: 3 } }],
      [assemble(source, { delaySlots: true }), { engine: 'interpreter', settings: { frames: 3 } }],
    ];
    for (const [program, options] of runs) {
      const { processes } = await run(program, options);
      expect(logged(processes[0].output), JSON.stringify(options)).toEqual(logged(theirs.stdout));
    }
  },
  60_000,
);
