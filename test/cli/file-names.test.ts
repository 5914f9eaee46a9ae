/** One file under several names. */
import * as fs from 'node:fs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { assemble } from '../../src/assembler/assemble.js';
import { writeOutput, openOutput } from '../../src/cli/host/files.js';
import { HostFolder } from '../../src/cli/host/host-folder.js';
import { ReportFiles } from '../../src/cli/host/report-files.js';
import { run } from '../../src/system/system.js';
import { workspace } from './installed.js';
import { text, useScratchFolder } from './in-process.js';

/** While `lenient`, the disk ignores letter case and the encoding of accents, as a Mac's does. */
const disk = vi.hoisted(() => ({ lenient: false }));
vi.mock('node:fs', async (original) => {
  const real = await original();
  const stored = (path) => {
    if (!disk.lenient || typeof path !== 'string') return path;
    const own = path.startsWith(process.cwd()) ? process.cwd().length : 0;
    return path.slice(0, own) + path.slice(own).normalize('NFC').toLowerCase();
  };
  const names = ['statSync', 'lstatSync', 'existsSync', 'openSync', 'writeFileSync', 'rmSync'];
  const folding = [...names, 'accessSync'].map((name) => [
    name,
    (path, ...rest) => real[name](stored(path), ...rest),
  ]);
  const realpathSync = (path) => real.realpathSync(stored(path));
  return {
    ...real,
    ...Object.fromEntries(folding),
    renameSync: (from, to) => real.renameSync(stored(from), stored(to)),
    // It gives back the spelling that it was given, as Linux does for such a disk.
    realpathSync: Object.assign(realpathSync, { native: (path) => realpathSync(path) && path }),
  };
});

useScratchFolder();
afterEach(() => void (disk.lenient = false));

/** Opens both names to append, and only then writes `1` through the first and `2` through the second. */
function appendThrough(first, second) {
  const open = (label, register) =>
    `la $a0, ${label}\nli $a1, 9\nli $v0, 13\nsyscall\nmove ${register}, $v0`;
  const write = (register, offset) =>
    `move $a0, ${register}\nla $a1, digits+${offset}\nli $a2, 1\nli $v0, 15\nsyscall`;
  const source = [
    `.data\nfirst: .asciiz "${first}"\nsecond: .asciiz "${second}"\ndigits: .ascii "12"\n.text`,
    open('first', '$s0'),
    open('second', '$s1'),
    write('$s0', 0),
    write('$s1', 1),
  ];
  expect(run(assemble(source.join('\n')), { files: new HostFolder('.') }).warnings).toEqual([]);
}

describe('on a disk that ignores case', () => {
  it.each([
    ['A.txt', 'a.txt', 'a.txt', ''],
    ['A.txt', 'a.txt', 'a.txt', 'old'],
    ['Sub/a', 'sub/A', 'sub/a', ''],
    ['e\u0301', '\u00e9', '\u00e9', ''],
  ])('%s and %s are one file, %s, that starts as "%s"', (first, second, stored, before) => {
    disk.lenient = true;
    fs.mkdirSync('sub');
    if (before) fs.writeFileSync(stored, before);
    appendThrough(first, second);
    expect(text(stored)).toBe(`${before}12`);
    expect(fs.readdirSync('.', { recursive: true }).sort()).toEqual([stored, 'sub'].sort());
  });

  it('two outputs may not differ only in case', () => {
    disk.lenient = true;
    expect(() => new ReportFiles({ json: 'OUT', csv: 'out' }, [])).toThrow('both write to');
  });
});

it('names that differ in case are two files where the disk says so', () => {
  fs.writeFileSync('probe', '');
  const apart = !fs.existsSync('PROBE');
  appendThrough('A.txt', 'a.txt');
  expect([text('A.txt'), text('a.txt')]).toEqual(apart ? ['1', '2'] : ['12', '12']);
});

it('hard links are one file', () => {
  fs.writeFileSync('a', 'old');
  fs.linkSync('a', 'b');
  appendThrough('a', 'b');
  expect([text('a'), text('b')]).toEqual(['old12', 'old12']);
});

it('a long output has no name until it is whole', () => {
  writeOutput('out', 'old');
  const output = openOutput('out');
  const lines = Array.from({ length: 300_000 }, (_, i) => `${i}\n`);
  for (const line of lines) output.write(line);
  expect([fs.readdirSync('.'), text('out')]).toEqual([['out'], 'old']);
  output.commit();
  expect(text('out') === lines.join('')).toBe(true);
});

it('a file that a program could not save gives 66, however the program is run', () => {
  const source = '.data\nn: .asciiz "w.s"\n.text\nla $a0, n\nli $a1, 1\nli $v0, 13\nsyscall';
  const { pagewalk } = workspace({ 'w.s': source, 'e.txt': '' });
  for (const line of ['run w.s --expect e.txt', 'run w.s --compare mmu', 'debug w.s']) {
    const { status, stderr } = pagewalk(`${line} --files .`, { input: 'continue\n' });
    expect([status, stderr], line).toEqual([66, expect.stringContaining('was not saved')]);
  }
});
