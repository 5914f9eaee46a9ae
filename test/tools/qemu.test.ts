import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/assembler/assemble.js';
import { run } from '../../src/index.js';
import { readElf } from '../../src/isa/elf-read.js';
import { writeElf } from '../../src/isa/elf-write.js';
import { SYSTEM_CALLS } from '../../src/isa/system-calls.js';
import { randomProgram } from './random-program.js';
import { workshop } from './toolchain.js';

const { folder, execute, gnu, gnuBuild, write, read } = workshop();
const inProject = (path) => new URL(`../../${path}`, import.meta.url);

/** Ample memory, and then the fewest frames that delay slots allow, with each kind of MMU. */
const MACHINES = [{}, { frames: 3 }, { frames: 3, mmu: 'mips' }];

function underQemu(name, input = '') {
  const { stdout, status } = execute('qemu-mipsel', [name], input);
  return { output: stdout, exitCode: status };
}

async function expectSameAsQemu(name, input = '', machines = MACHINES) {
  const theirs = underQemu(name, input);
  for (const settings of machines) {
    const { processes } = await run(readElf(read(name), name), { settings, input });
    expect(processes, JSON.stringify(settings)).toMatchObject([theirs]);
  }
  return theirs;
}

const SEEDS = Array.from({ length: 6 * Number(process.env.FUZZ_SCALE ?? 1) }, (_, i) => i + 1);

it.each(SEEDS)('random instructions, seed %d', async (seed) => {
  const source = randomProgram(seed, 1500);
  gnuBuild(source);
  const result = await expectSameAsQemu('a.elf');
  expect(result).toEqual({ output: expect.stringMatching(/^[a-p]{32984}$/), exitCode: 7 });
  const { processes } = await run(assemble(source, { delaySlots: true }));
  expect(processes).toMatchObject([result]);
});

it('runs an ELF file that pagewalk wrote', async () => {
  const source = `.data
    first: .ascii "hi"
    .space 2000
    last: .byte 5
    .text
    li $a0, 1; la $a1, first; li $a2, 3; li $v0, 4004; syscall
    lb $a0, last; li $v0, 4001; syscall`;
  write('ours.elf', writeElf(assemble(source)));
  expect(await expectSameAsQemu('ours.elf')).toEqual({ output: 'hi\0', exitCode: 5 });
});

it.each([
  ['zeros in its code', 'j on; nop\n.space 5000\non: li $a0, 5'],
  ['padding in its code', 'li $a0, 5\n.align 12'],
  ['zeros apart from its data', '.data\nx: .byte 5\n.data 0x10010100\n.space 8\n.text\nlb $a0, x'],
])('runs one with %s', async (_, source) => {
  const image = assemble(`${source}\nli $v0, 4001; syscall\n.space 8`);
  write('ours.elf', writeElf(image));
  expect(readElf(read('ours.elf'), 'ours.elf').segments).toEqual(image.segments);
  expect(await expectSameAsQemu('ours.elf')).toEqual({ output: '', exitCode: 5 });
});

describe("C, built with the manual's command", () => {
  cpSync(inProject('c'), join(folder, 'c'), { recursive: true });
  const manual = readFileSync(inProject('docs/compiled-c.md'), 'utf8');
  const command = /^mipsel-linux-gnu-gcc ((?:.*\\\n)*.*)/m.exec(manual)[1].split(/[\s\\]+/);

  function compile(level, source = 'c/transpose.c') {
    const changes = { '-O2': level, 'c/transpose.c': source, 'transpose.elf': 'c.elf' };
    gnu('gcc', '-Wall', '-Wextra', ...command.map((word) => changes[word] ?? word));
  }

  it.each(['-O0', '-O1', '-O2', '-Os'])('integers.c at %s', async (level) => {
    write('integers.c', readFileSync(inProject('test/tools/c/integers.c')));
    compile(level, 'integers.c');
    const output = readFileSync(inProject('test/tools/c/integers.out'), 'utf8');
    expect(await expectSameAsQemu('c.elf', 'abc\n')).toEqual({ output, exitCode: 42 });
  });

  it('the example', async () => {
    compile('-O2');
    const result = await expectSameAsQemu('c.elf', '', [{ frames: 64 }]);
    expect(result).toEqual({ output: 'misplaced elements: 0\n', exitCode: 0 });
  });

  it("reaches pagewalk's own calls", async () => {
    const source = `#include "pagewalk.h"
      static volatile char pages[3][4096];
      int main(void) {
        print_int(page_state((char *)pages[1]));
        pages[1][0] = 1;
        print_int(page_state((char *)pages[1]) & 5);
        print_int(counter(13));
        return sbrk(0x7fff0000) == (void *)-1;
      }`;
    write('calls.c', source);
    compile('-O2', 'calls.c');
    const { processes } = await run(readElf(read('c.elf'), 'c.elf'));
    expect(processes).toMatchObject([{ output: '054096', exitCode: 1 }]);
  });

  it('names the function that made a bad access', async () => {
    write('null.c', 'int *volatile nowhere;\nint main(void) { return *nowhere; }\n');
    compile('-O1', 'null.c');
    const { processes } = await run(readElf(read('c.elf'), 'c.elf'));
    expect(processes[0].exitCode).toBe(139);
    expect(JSON.stringify(processes[0])).toMatch(/main\+\d+/);
  });

  it("has the kernel's numbers in its header", () => {
    const calls = [
      ...read('c/pagewalk.h')
        .toString()
        .matchAll(/SYS_(\w+) = (\d+)/g),
    ];
    expect(calls).toHaveLength(7);
    for (const [, name, number] of calls)
      expect(SYSTEM_CALLS[name.toLowerCase()]).toBe(Number(number));
  });
});
