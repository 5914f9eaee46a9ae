import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeEach, expect, test } from 'vitest';
import { run } from '../../src/system/system.js';
import { imageOf, WALK } from '../analysis/programs.js';
import { json, pagewalk, text, useScratchFolder } from './in-process.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const reproducible = (report) => JSON.parse(JSON.stringify({ ...report, host: undefined }));

useScratchFolder();
beforeEach(() => writeFileSync('walk.s', WALK));

test('each run is the run that its settings give, whatever the workers', async () => {
  const line = 'sweep walk.s -D PAGES=4,8 --copies 1,2 --frames 4,9 --policy random --preset ssd';
  const expected = [4, 8].flatMap((PAGES) =>
    [1, 2].flatMap((copies) =>
      [4, 9].map((frames) => {
        const settings = { preset: 'ssd', frames, policy: 'random' };
        return reproducible(run(imageOf(WALK, { PAGES }), { copies, settings }));
      }),
    ),
  );
  writeFileSync('test.s', WALK);
  for (const workers of [1, 3]) {
    const { version, points, runs } = await json(
      `${line.replace('walk', 'test')} --workers ${workers}`,
    );
    expect(version).toBe(1);
    expect(runs.map(reproducible)).toEqual(expected);
    expect(points[6]).toEqual({ run: 7, values: { PAGES: 8, copies: 2, frames: 4 } });
  }
});

test('a shard has its share of the rows', async () => {
  // A loop over six pages under FIFO faults on each of its 18 loads unless all six fit.
  const line =
    'sweep walk.s --pin-text --policy fifo --frames 3..8 --workers 1 --shard 3/3 --csv -';
  const rows = (await pagewalk(line)).stdout.trim().split('\n');
  expect(rows.map((row) => row.split(',').slice(0, 5).join())).toEqual([
    'run,frames,status,exitCode,faults.major',
    `3,5,ok,0,${18 + 2}`,
    '6,8,ok,0,1',
  ]);
});

test('runs that go wrong are marked rows, and lose no others', async () => {
  writeFileSync('quit.js', 'export default { create: () => ({ victim: () => process.exit(1) }) };');
  const { stdout, stderr, status } = await pagewalk(
    'sweep walk.s -D PAGES=-1,0,6 --frames 4 --policy fifo,./quit.js --workers 1 ' +
      '--json s.json --svg s.svg --html s.html',
  );
  const remarks = stdout
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => /[A-Z]{5,}:.*/.exec(row)?.[0]);
  expect(remarks).toEqual([
    expect.stringContaining('FAILED: walk.s:6'),
    expect.stringContaining('FAILED: walk.s:6'),
    expect.stringContaining('KILLED: pid 1'),
    expect.stringContaining('may not call process.exit()'),
    undefined,
    expect.stringContaining('may not call process.exit()'),
  ]);
  expect([status, stderr]).toEqual([0, expect.stringContaining('4 of 6 runs failed')]);
  expect(JSON.parse(text('s.json')).runs[0]).toMatchObject({ exitCode: 65, config: { frames: 4 } });
  expect(text('s.svg')).toContain('Major faults against PAGES');
  expect(text('s.html')).toContain('5 runs did not finish');
});

test('a timeout stops each run and keeps its report', async () => {
  writeFileSync('spin.s', 'main: b main');
  const { runs } = await json('sweep spin.s --frames 4,5 --timeout 50ms --workers 1');
  expect(runs.map(({ limit }) => limit)).toEqual(['timeout', 'timeout']);
});

test('a sweep in which every run fails has their status', async () => {
  expect((await pagewalk('sweep walk.s --frames 1 --seed 1,2 --workers 1')).status).toBe(64);
});

test("a run's files reach neither the folder nor the next run", async () => {
  mkdirSync('files');
  // It exits with what opening the file to read gave, after it has created the file.
  const open = (mode) => `la $a0, name\nli $a1, ${mode}\nli $v0, 13\nsyscall\n`;
  const close = 'move $a0, $v0\nli $v0, 16\nsyscall\n';
  const exit = 'slti $a0, $s0, 0\nli $v0, 17\nsyscall\n';
  const data = '.data\nname: .asciiz "made"\n.text\nmain:\n';
  writeFileSync('f.s', `${data}${open(0)}move $s0, $v0\n${open(1)}${close}${exit}`);
  const { runs } = await json('sweep f.s --files files --seed 1,2 --workers 1');
  expect(runs.map(({ exitCode }) => exitCode)).toEqual([1, 1]);
  expect(readdirSync('files')).toEqual([]);
});

function start(...words) {
  const child = spawn(process.execPath, ['--import', 'tsx', 'src/cli/main.ts', 'sweep', ...words], {
    cwd: ROOT,
  });
  let stdout = '';
  child.stdout.on('data', (piece) => (stdout += piece));
  return { child, ended: once(child, 'close').then(([status]) => ({ status, stdout })) };
}

test('every run gets all of standard input', async () => {
  writeFileSync('in.s', 'main: li $v0, 5\nsyscall\nmove $a0, $v0\nli $v0, 17\nsyscall');
  const { child, ended } = start(
    resolve('in.s'),
    '--seed',
    '1..3',
    '--workers',
    '1',
    '--json',
    '-',
  );
  child.stdin.end('\ufeff42\r\n');
  expect(JSON.parse((await ended).stdout).runs.map(({ exitCode }) => exitCode)).toEqual([
    42, 42, 42,
  ]);
});

test('Ctrl-C keeps the runs that have ended', async () => {
  writeFileSync('spin.s', '.eqv SPIN 0\nmain: li $t0, SPIN\nspin: bnez $t0, spin');
  const sweeping = pagewalk('sweep spin.s -D SPIN=0..2 --workers 1 --json -');
  const printedOne = () =>
    process.stdout.write.mock.calls.some(([piece]) => /"exited"/.test(piece));
  await expect.poll(printedOne, { timeout: 100_000 }).toBe(true);
  process.listeners('SIGINT').at(-1)('SIGINT');
  const { stdout, status } = await sweeping;
  expect(JSON.parse(stdout).runs.map(({ exitCode }) => exitCode)).toEqual([0, 130, 130]);
  expect(status).toBe(130);
});

test.each([
  ['sweep missing.s --frames 3,4', 'cannot read missing.s'],
  ['sweep walk.s -D NOPE=1,2', 'no constant NOPE'],
  ['sweep walk.s --preset ssd,floppy', 'unknown preset "floppy"'],
  ['sweep walk.s --copies 0..2', '"0" is not a whole number'],
  ['sweep walk.s --metric faults.mjor', 'did you mean faults.major?'],
  ['sweep walk.s --svg c.svg', 'a chart needs a list or a range'],
  ['sweep walk.s --csv walk.s', 'is also an input'],
  ['sweep walk.s --workers 0', '--workers must be'],
])('%s is refused before any run', (line, message) =>
  expect(pagewalk(line)).rejects.toThrow(message),
);
