import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parseAssignment } from '../../src/analysis/grading/assignment.js';
import { ROOT, workspace } from '../cli/installed.js';
import { followPage } from '../manual.js';

const SOLUTIONS = join(ROOT, 'test/cases/solutions');

it.each([
  ['faults', 'transpose.s', 2],
  ['policy', 'policy.ts', 0],
  ['handler', 'handler.s', 0],
])('%s: a solution has full marks, and the starter has not', (name, file, starterScore) => {
  const { folder, json, pagewalk } = workspace();
  fs.cpSync(join(ROOT, 'assignments', name), folder, { recursive: true });
  const patiently = (line) => pagewalk(`${line} --timeout 1h`);
  const [table] = followPage(`assignments/${name}/README.md`, patiently);
  expect(table).toMatch(new RegExp(` ${starterScore}/10 .* wrong\n$`));
  fs.cpSync(join(SOLUTIONS, file), join(folder, file));
  expect(json(`grade ${file} --expect expect.toml --timeout 1h`).submissions).toMatchObject([
    { verdict: 'passed', score: 10 },
  ]);
});

it('gives no point for a handler that students can copy', () => {
  const line = 'grade full.s no-mod.s starter.s --expect assignments/handler/expect.toml';
  const { folder, json } = workspace();
  fs.cpSync(join(ROOT, 'handlers'), folder, { recursive: true });
  const { submissions } = json(line);
  expect(submissions.map(({ verdict, score }) => `${verdict} ${score}`)).toEqual([
    'wrong 0',
    'wrong 0',
    'crashed 0',
  ]);
  expect(submissions[0].cases[0].failures).toEqual([expect.stringMatching(/misses is 2\d{3};/)]);
  expect(submissions[2].cases[0].failures[0]).toMatch(/^starter.s:\d+: forgotten dirty bit/);
});

it('hands out each assignment whole, and no solution', () => {
  const { pagewalk, path } = workspace();
  pagewalk('examples --copy out');
  const listing = (folder) => fs.readdirSync(folder, { recursive: true }).sort();
  expect(listing(path('out/assignments'))).toEqual(listing(join(ROOT, 'assignments')));
  const copies = listing(path('out'))
    .filter((name) => name.includes('.'))
    .map((name) => fs.readFileSync(path(`out/${name}`), 'utf8'));
  for (const name of listing(SOLUTIONS))
    expect(copies).not.toContain(fs.readFileSync(join(SOLUTIONS, name), 'utf8'));
});

it('expects the checksums of true transposes', () => {
  const file = join(ROOT, 'assignments/faults/expect.toml');
  for (const { input, output } of parseAssignment(file, fs.readFileSync(file)).cases) {
    const [n, seed] = input.split('\n').map(Number);
    let [last, sum] = [seed, 0];
    const source = Array.from({ length: n * n }, () => (last = Math.imul(last, 69069) + 1));
    for (let i = 0; i < n * n; i++) {
      sum = Math.imul(sum, 31) + source[(i % n) * n + Math.floor(i / n)];
      sum ^= sum >>> 15;
    }
    expect(Number(output)).toBe(sum >>> 0);
  }
});
