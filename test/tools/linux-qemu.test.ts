/** Linux programs print what they print under qemu, and leave the same files, on every machine. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { HostFolder, openSysroot } from '../../src/cli/host/host-folder.js';
import { System } from '../../src/index.js';
import { readElf } from '../../src/isa/elf-read.js';
import { ROOT, workspace } from '../cli/installed.js';
import { MODES, SCALE } from '../guest.js';
import { busybox, lua, sqlite, SYSROOT, zigFolder } from './linux/real-programs.js';
import { workshop } from './toolchain.js';

const { folder, execute, gnu } = workshop();
const here = (name) => join(ROOT, 'test/tools/linux', name);
const QEMU = execute('sh', ['-c', 'command -v qemu-mipsel']).stdout.trim();
const AMPLE = 2048;
const ENV = { COLOUR: 'deep blue' };
const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
const everyMachine = (few) =>
  MODES.flatMap((mmu) => [AMPLE, few].map((frames) => ({ mmu, frames })));

/** What `action` returns, and the files that it leaves in a new folder that starts with `files`. */
function inFolder(files, action) {
  const place = fs.mkdtempSync(join(folder, 'files-'));
  for (const [name, data] of Object.entries(files)) fs.writeFileSync(join(place, name), data);
  const result = action(place);
  const names = fs.readdirSync(place).sort();
  return {
    ...result,
    left: names.map((name) => [name, digest(fs.readFileSync(join(place, name)))]),
  };
}

/** Returns qemu's output, and the reports. */
function expectSameAsQemu(
  program,
  { args = [], input = '', files = {}, machines = everyMachine(32) },
) {
  const expected = inFolder(files, (cwd) => {
    const qemu = spawnSync(QEMU, ['-L', SYSROOT, program, ...args], { cwd, input, env: ENV });
    return { output: qemu.stdout.toString(), exitCode: qemu.status };
  });
  const image = readElf(fs.readFileSync(program), program);
  const reports = [];
  for (const settings of machines) {
    const actual = inFolder(files, (place) => {
      const world = {
        files: new HostFolder(place),
        sysroot: openSysroot(SYSROOT),
        args,
        input,
        env: ENV,
      };
      let output = '';
      const onOutput = (bytes, stream) =>
        void (stream === 'stdout' && (output += Buffer.from(bytes)));
      const system = new System(image, { ...world, settings, onOutput, check: true }, 'trial');
      system.run();
      const report = system.report();
      reports.push(report);
      expect(report.warnings).toEqual([]);
      return { output, exitCode: report.exitCode };
    });
    expect(actual, JSON.stringify(settings)).toEqual(expected);
  }
  // The small machines must really have paged, and the large ones not.
  for (const { config, swap } of reports) expect(swap.pagesOut > 0).toBe(config.frames < AMPLE);
  return { output: expected.output, reports };
}

/** Each with a line of its last output, so that two runs which fail alike do not pass. */
const PROGRAMS = {
  library: 'goodbye',
  memory: '= 2, errno 0',
  files: 'total = 300000',
  signals: 'wait(NULL) = -1, errno 10',
};
const BUILDS = ['-O0 -static', '-O2 -static', '-O0', '-O2'];
const GIVEN = { args: ['one', '', 'two words'], input: '2.5 123456789012\n' };

describe.each(Object.entries(PROGRAMS))('%s.c', (name, last) => {
  const program = join(folder, name);

  /** A build gets one large machine and one small, in turns that take each program and each build to all six. */
  function compare(build) {
    const turn = build + Object.keys(PROGRAMS).indexOf(name);
    const all = everyMachine(24);
    const machines = SCALE > 1 ? all : [all[(2 * turn) % 6], all[(2 * turn + 3) % 6]];
    const { output, reports } = expectSameAsQemu(program, { ...GIVEN, machines });
    expect(output).toContain(last);
    // The program reads 3 bytes into the second page of its mapping.
    if (name === 'signals') expect(reports[0].processes[0].errorOutput).toBe('bus error at 4099\n');
  }

  it.each(BUILDS)('with glibc, %s', (flags) => {
    gnu('gcc', ...flags.split(' '), here(`${name}.c`), '-o', program, '-lm');
    compare(BUILDS.indexOf(flags));
  });

  // Zig builds musl itself the first time, which takes minutes.
  it('with musl', { timeout: 1_200_000 }, () => {
    const { pagewalk, path } = workspace();
    const zig = join(zigFolder(), 'zig');
    const old = /^0\.(\d|1[0-3])\./.test(execute(zig, ['version']).stdout);
    const flags = [
      'cc',
      '-target',
      `mipsel-linux-musl${old ? '' : 'eabihf'}`,
      '-fno-sanitize=undefined',
    ];
    const built = spawnSync(zig, [...flags, '-g', '-static', here(`${name}.c`), '-o', program]);
    expect(built.status, String(built.stderr)).toBe(0);
    compare(BUILDS.length);
    if (name !== 'library') return;
    // With no GCC on the PATH, the command finds Zig.
    fs.mkdirSync(path('bin'));
    fs.symlinkSync(zig, path('bin/zig'));
    const { stdout, stderr } = pagewalk('run c/sort.c --frames 8 -- 9000', {
      env: { PATH: path('bin') },
    });
    expect(stdout, stderr).toBe(pagewalk('run c/sort.c -- 9000').stdout);
    expect(stderr).toMatch(/Costliest +sort\.c:\d+ /);
  });
});

it.each([1024, 16384])('a static program runs in pages of %d bytes', (pageSize) => {
  gnu('gcc', '-O2', '-static', join(ROOT, 'c/sort.c'), `-I${ROOT}/c`, '-o', 'sort');
  expectSameAsQemu(join(folder, 'sort'), { machines: [{ pageSize, frames: 12 }] });
});

describe('BusyBox', () => {
  const numbers = Array.from({ length: 500 }, (_, i) => (i * 7919) % 211);
  const files = {
    'in.txt': numbers.map((n, i) => `${n} item-${i % 97} ${'x'.repeat(n % 40)}\n`).join(''),
  };

  it('sort', () => {
    const { output } = expectSameAsQemu(busybox(), { args: ['sort', 'in.txt'], files });
    expect(output).toBe(`${files['in.txt'].trimEnd().split('\n').sort().join('\n')}\n`);
  });

  it('gzip', () => void expectSameAsQemu(busybox(), { args: ['gzip', 'in.txt'], files }));

  it('awk', () => {
    const args = [
      'awk',
      '{ sum += $1; seen[$1]++ } END { for (n in seen) count++; print sum, count }',
      'in.txt',
    ];
    const { output } = expectSameAsQemu(busybox(), { args, files });
    expect(output).toBe(`${numbers.reduce((a, b) => a + b)} 211\n`);
  });
});

it('Lua', () => {
  const files = { 'words.lua': fs.readFileSync(here('words.lua')) };
  const given = { args: ['words.lua'], input: 'typed\n', files, machines: everyMachine(48) };
  expect(expectSameAsQemu(lua(), given).output).toContain('deep blue\ttyped\n');
});

it.each([
  ['in memory', []],
  ['on a file', ['shop.db']],
])('SQLite %s', (_, args) => {
  const input = fs.readFileSync(join(ROOT, 'c/shop.sql'), 'utf8').replace('1000', '150');
  const { output } = expectSameAsQemu(sqlite(), { args, input, machines: everyMachine(60) });
  expect(output).toBe('150|30000\n');
});
