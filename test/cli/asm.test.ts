import { Command } from 'commander';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { registerAsm } from '../../src/cli/asm/command.js';
import { loadProgram } from '../../src/cli/load/programs.js';

const home = process.cwd();
let root;

/** Each test runs in `root/work`, so that `..` is somewhere it may not read. */
beforeEach(() => {
  root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'pagewalk-asm-')));
  fs.mkdirSync(join(root, 'work'));
  process.chdir(join(root, 'work'));
});

afterEach(() => {
  vi.restoreAllMocks();
  process.chdir(home);
  fs.rmSync(root, { recursive: true });
});

function create(files) {
  for (const [path, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, text);
  }
}

async function asm(line) {
  const printed = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    vi.spyOn(process[stream], 'write').mockImplementation((text) => !!(printed[stream] += text));
  }
  const program = new Command().exitOverride();
  registerAsm(program);
  await program.parseAsync(['asm', ...line.split(' ')], { from: 'user' });
  return printed;
}

function refusal(exitCode, words) {
  return { exitCode, message: expect.stringContaining(words) };
}

describe('asm', () => {
  beforeEach(() => create({ 'p.s': 'N = 1\nmain: li $t0, N\nother: nop', 'bad.s': 'j nowhere' }));

  it('is silent about a good program', async () => {
    expect(await asm('p.s')).toEqual({ stdout: '', stderr: '' });
  });

  it('prints warnings to standard error', async () => {
    create({ 'w.s': 'li $t0, 010' });
    expect((await asm('w.s')).stderr).toMatch(/^w.s:1:9: warning: /);
  });

  it('lists a program, with its defines', async () => {
    expect((await asm('p.s --listing -D N=2 -DN=3*4')).stdout).toContain('addiu $t0, $zero, 12');
  });

  it('writes an executable that keeps its options', async () => {
    await asm('p.s -o p.elf --entry other --delay-slots');
    expect((await loadProgram(['p.elf'])).image).toMatchObject({
      entry: 0x00400004,
      delaySlots: true,
    });
    expect((await loadProgram(['p.elf'], { entry: 'main' })).image.entry).toBe(0x00400000);
    expect((await asm('p.elf --listing')).stdout).toContain(
      '0x00400000  24080001  addiu $t0, $zero, 1',
    );
  });

  it('writes nothing after an error', async () => {
    await expect(asm('bad.s -o p.elf')).rejects.toMatchObject(refusal(65, 'bad.s:1:3: undefined'));
    expect(fs.readdirSync('.').sort()).toEqual(['bad.s', 'p.s']);
  });

  it('never writes over a source, or a file that one includes', async () => {
    create({ 'top.s': '.include "p.s"' });
    await expect(asm('top.s -o top.s')).rejects.toMatchObject(refusal(64, 'also an input'));
    await expect(asm('top.s -o p.s')).rejects.toMatchObject(refusal(64, 'also an input'));
  });

  it.each([
    ['missing.s', 66, 'cannot read missing.s'],
    ['p.s -I missing', 66, 'cannot read missing'],
    ['p.s -I p.s', 64, 'give its folder'],
    ['p.s -D M=1', 64, 'no constant M'],
    ['p.s p.s', 64, 'p.s is given twice'],
    ['p.s p.elf', 64, 'p.elf is an ELF file'],
    ['p.elf -D N=2', 64, 'already assembled'],
    ['p.elf --entry mian', 64, 'did you mean main?'],
    ['p.s --listing -o -', 64, 'choose one'],
  ])('refuses %s', async (line, exitCode, words) => {
    await asm('p.s -o p.elf');
    await expect(asm(line)).rejects.toMatchObject(refusal(exitCode, words));
  });

  it('refuses a define with no value', async () => {
    await expect(asm('p.s -D N')).rejects.toThrow('Write NAME=VALUE');
  });
});

describe('.include', () => {
  async function included(name, source = 'src/p.s', includeDirs = []) {
    create({ [source]: `.include "${name}"\nli $t0, N` });
    const { image } = await loadProgram([source], { includeDirs });
    return image.segments[0].bytes[0];
  }

  it('looks beside the file, then in -I folders, then in the working folder', async () => {
    for (const [value, folder] of ['.', '../lib', 'src'].entries()) {
      create({ [`${folder}/n.inc`]: `N = ${value}`, '../lib/other': '' });
      expect(await included('n.inc', 'src/p.s', ['../lib'])).toBe(value);
    }
  });

  it("reads below the working folder and a source's folder, with either slash", async () => {
    create({ 'lib/n.inc': 'N = 1', '../away/lib/n.inc': 'N = 2' });
    expect(await included('..\\lib\\n.inc')).toBe(1);
    expect(await included('lib/n.inc', '../away/p.s')).toBe(2);
  });

  it('reads nowhere else', async () => {
    create({ '../work-too/n.inc': 'N = 1' });
    fs.symlinkSync(join(root, 'work-too'), 'link', 'junction');
    const names = [
      '../work-too/n.inc',
      '../missing.inc',
      join(root, 'work-too/n.inc'),
      'link/n.inc',
    ];
    for (const name of names) {
      await expect(included(name, 'p.s')).rejects.toMatchObject(
        refusal(65, 'is outside the working'),
      );
    }
    expect(await included('link/n.inc', 'p.s', ['../work-too'])).toBe(1);
  });

  it('knows a cycle under any spelling', async () => {
    await expect(included('../src/./p.s')).rejects.toMatchObject(
      refusal(65, 'src/p.s includes itself'),
    );
  });

  it.each(['missing.inc', 'src', '', 'a\0b'])('cannot find %j', async (name) => {
    await expect(included(name)).rejects.toMatchObject({ exitCode: 65 });
  });
});
