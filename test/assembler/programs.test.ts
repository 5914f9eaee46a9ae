import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/assembler/assemble.js';
import { FORMS } from '../../src/assembler/instructions/instruction.js';
import { run } from '../../src/index.js';
import { readElf } from '../../src/isa/elf-read.js';
import { writeElf } from '../../src/isa/elf-write.js';
import { CASES, disagreements, programFor } from './pseudo-cases.js';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

describe.each(JSON.parse(read('../cases/programs.json')))(
  '$name',
  ({ source, stdin, stdout, exit }) => {
    const image = assemble(source);
    const report = async (program) => ({
      ...(await run(program, { input: stdin, settings: { frames: 2 } })),
      host: undefined,
    });

    it('runs as it does in SPIM or MARS', async () => {
      expect((await report(image)).processes).toMatchObject([{ output: stdout, exitCode: exit }]);
    });

    it('gives the same report from an ELF file', async () => {
      expect(await report(readElf(writeElf(image), image.name))).toEqual(await report(image));
    });
  },
);

it.each([false, true])(
  'pseudo-instructions compute what they say, with delaySlots %s',
  async (delaySlots) => {
    const { processes } = await run(assemble(programFor(CASES), { delaySlots }));
    expect(disagreements(CASES, processes[0].output)).toEqual([]);
  },
);

it.each([
  ['div $t0, $t0, $zero', 133],
  ['remu $t0, $t0, 0', 133],
  ['mulo $t0, $t0, 2', 133],
  ['mulou $t0, $t0, 3', 133],
  ['neg $t0', 136],
  ['subi $t0, $t0, 1', 136],
  ['sub $t0, $zero, 0x80000000', 136],
])('%s stops the program', async (statement, exitCode) => {
  const { processes } = await run(assemble(`li $t0, 0x80000000\n${statement}`));
  expect(processes).toMatchObject([{ status: 'killed', exitCode }]);
});

it('has every mnemonic in the manual', () => {
  const manual = ['instruction-set', 'more-instructions'].map((page) =>
    read(`../../docs/${page}.md`),
  );
  const words = new Set(manual.join().match(/(?<=`)[a-z][a-z.\d]*/g));
  const isThere = (mnemonic) =>
    words.has(mnemonic) || words.has(mnemonic.replace(/\.[sd]$/, '.fmt'));
  const missing = [...FORMS.keys()].filter((name) => !isThere(name));
  expect(missing.filter((name) => !words.has(/^c\.(\w+)/.exec(name)?.[1]))).toEqual([]);
});
