/** What users of 0.1.0 stored still opens, and what they wrote against it still exists. */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { SYS_INC } from '../../src/assembler/assemble.js';
import * as library from '../../src/index.js';
import { ROOT, workspace } from '../cli/installed.js';
import { textOf } from '../manual.js';
import { eventFields, surfaceOf } from './surface.js';

const FOLDER = 'test/cases/0.1.0';
const stored = (name) => textOf(`${FOLDER}/${name}`);
const REPORT = JSON.parse(stored('report.json'));

function withStoredFiles(more = {}) {
  const space = workspace(more);
  fs.cpSync(join(ROOT, FOLDER), space.folder, { recursive: true });
  return space;
}

const lost = (then, now) => then.filter((name) => !now.includes(name));

it('keeps every export, flag, JSON field, column, command and system call', () => {
  const sources = { index: textOf('src/index.ts'), library, sysInc: SYS_INC };
  const now = surfaceOf(withStoredFiles(), sources);
  for (const [group, names] of Object.entries(JSON.parse(stored('surface.json'))))
    expect.soft(lost(names, now[group]), group).toEqual([]);
});

it('keeps the members of System', () => {
  const members = `run step runSlice provideInput endInput onEvent onReference pause stop report
    instructions cycles config`.split(/\s+/);
  expect(lost(members, Object.getOwnPropertyNames(library.System.prototype))).toEqual([]);
});

it.each([
  'program.s --config settings.toml',
  'program.s --config report.json',
  'program.elf --config settings.toml',
])('run %s has the settings and the faults that it had', (line) => {
  const { config, faults, instructions, processes } = withStoredFiles().json(`run ${line}`);
  expect(config).toMatchObject(REPORT.config);
  expect(faults).toMatchObject(REPORT.faults);
  expect([instructions, processes[0].output]).toEqual([REPORT.instructions, '42']);
});

it('meets its expectations, and writes every field that its events had', () => {
  const { pagewalk, read } = withStoredFiles();
  const line = 'run program.s --config settings.toml --expect expected.toml --events new.jsonl';
  expect(pagewalk(line)).toMatchObject({ status: 0, stderr: expect.stringContaining('PASS') });
  expect(lost(eventFields(stored('events.jsonl')), eventFields(read('new.jsonl')))).toEqual([]);
});

it('replays its trace to the same counts', () => {
  const { results } = withStoredFiles().json(
    'trace recorded.trace --frames 1..4 --policy fifo,lru',
  );
  const [, ...rows] = stored('replayed.csv').trimEnd().split('\n');
  expect(
    results.map((each) => [each.policy, each.frames, each.faults, each.writeBacks].join()),
  ).toEqual(rows.map((row) => row.split(',').slice(0, 4).join()));
});

it('runs its plug-ins', () => {
  const flags = '--frames 2 --pin-text --policy ./policy.ts --tracking ./tracking.ts --check';
  expect(withStoredFiles().json(`run program.s ${flags}`)).toMatchObject({
    exitCode: 0,
    faults: { major: 4, zeroFill: 3 },
  });
});

it.each([
  [7, '', 'li $a0, 7\nli $v0, 17\nsyscall'],
  [1, '--expect expected.toml --config settings.toml', 'nop'],
  [64, '--frames many', 'nop'],
  [65, '', 'nonsense'],
  [66, '--config absent.toml', 'nop'],
  [124, '--max-instructions 9', 'b main'],
  [132, '', '.word 0xffffffff'],
  [133, '', 'break'],
  [135, '', 'lw $t0, 1($gp)'],
  [136, '', 'lui $t0, 0x7fff\nadd $t0, $t0, $t0'],
  [137, '--frames 4 --set swap.size=16KiB', 'addiu $sp, $sp, -4096\nsw $sp, ($sp)\nb main'],
  [139, '', 'lw $t0, 0($zero)'],
])('still exits with %i', (status, flags, code) =>
  expect(withStoredFiles({ 'a.s': `main: ${code}` }).pagewalk(`run a.s ${flags}`).status).toBe(
    status,
  ),
);
