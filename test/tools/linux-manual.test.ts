/** The manual's commands that need a C compiler are in `shell` blocks. They run here, and do what it says. */
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { LINUX_CALLS } from '../../src/isa/linux-calls.js';
import { BIN, ROOT, workspace } from '../cli/installed.js';
import { debianFiles } from './linux/real-programs.js';

const textOf = (page) => fs.readFileSync(join(ROOT, 'docs', page), 'utf8');
const blocksOf = (page, kind) =>
  [...textOf(page).matchAll(new RegExp(`^\`\`\`${kind}\\n([^]*?)^\`\`\``, 'gm'))].map(
    ([, block]) => block,
  );
/** Counts depend on the version of the C library, so a sample must match only in its words. */
const shapeOf = (text) =>
  text
    .replace(/\d[\d,.]*( (s|ms|µs|ns)\b)?/g, '0')
    .replace(/\s+/g, ' ')
    .trim();

function follow(page) {
  const space = workspace();
  fs.symlinkSync(debianFiles(), space.path('mipsel'));
  const script = `exec 2>&1; pagewalk() { "${process.execPath}" "${BIN}" "$@"; }\n${blocksOf(page, 'shell').join('')}`;
  const { status, stdout } = spawnSync('sh', ['-ec', script], {
    cwd: space.folder,
    encoding: 'utf8',
  });
  expect(status, stdout).toBe(0);
  return { ...space, said: stdout };
}

it('compiled-c.md', () => {
  expect(shapeOf(follow('compiled-c.md').said)).toContain(
    shapeOf(blocksOf('compiled-c.md', 'text')[0]),
  );
});

it('linux.md', () => {
  const { said, pagewalk } = follow('linux.md');
  for (const sample of blocksOf('linux.md', 'text'))
    expect(shapeOf(said)).toContain(shapeOf(sample));
  const cyclesIn = (text) =>
    text.match(/(?<=(already dirty|the kernel|a handler) +)\d+/g).map(Number);
  const [none, kernel, handler] = cyclesIn(said);
  expect(said).toContain('32 of 64 pages are dirty');
  expect([kernel > 5 * none, handler > 3 * kernel]).toEqual([true, true]);
  expect(cyclesIn(pagewalk('run c/dirty-bits.c -O2 --mmu hardware').stdout)[1]).toBeLessThan(
    kernel / 2,
  );
});

it('linux.md lists every call', () => {
  const [, table] = /^\| Family([^]*?)\n\n/m.exec(textOf('linux.md'));
  expect(table.match(/(?<=`)\w+(?=`)/g).sort()).toEqual(Object.keys(LINUX_CALLS).sort());
});

it('lab 7', { timeout: 900_000 }, () => {
  const { read } = follow('labs/7-real-programs.md');
  const runsIn = (name) => JSON.parse(read(name)).runs;
  const sorts = runsIn('sort.json');
  const faults = (frames, policy) =>
    sorts.find(({ config }) => config.frames === frames && config.policy === policy).faults.major;
  for (const frames of [8, 16, 24, 32, 40]) {
    const [fifo, clock, lru, min] = ['fifo', 'clock', 'lru', 'min'].map((policy) =>
      faults(frames, policy),
    );
    expect(Math.abs(clock / lru - 1)).toBeLessThan(0.25);
    expect([fifo > Math.max(clock, lru), min < Math.min(clock, lru)]).toEqual([true, true]);
  }
  expect(faults(16, 'clock')).toBeLessThan(faults(8, 'clock') / 4);
  expect(faults(16, 'fifo')).toBeLessThan(faults(8, 'min'));

  const [tight, enough, ...more] = runsIn('sqlite.json');
  expect(tight.cycles.total / enough.cycles.total).toBeGreaterThan(10);
  expect(tight.regions.find(({ kind }) => kind === 'code').faults.major).toBeGreaterThan(
    tight.faults.major / 2,
  );
  expect(more.at(-1).faults.major).toBeGreaterThan(200);
  for (const page of ['sort.html', 'sqlite.html']) expect(read(page)).toContain('<svg');
});
