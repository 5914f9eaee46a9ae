import { readFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import starter from '../../plugins/policy.js';
import { run } from '../../src/system/system.js';
import { exampleWorkspace } from '../../src/web/state/examples.js';
import { build } from '../../src/web/worker/program.js';
import { Sandbox, startEngine } from '../../src/web/worker/sandbox.js';

beforeAll(startEngine);

function runWith(text, label = './mine.ts', name = 'first-fault.s') {
  const { files, settings, ...rest } = exampleWorkspace(name);
  const workspace = {
    ...rest,
    files: [...files, { name: 'mine.ts', role: 'policy', text }],
    settings: { ...settings, policy: label },
  };
  return run(...build(workspace));
}

const withVictim = (body) => `export default { create: (frames) => ({\nvictim() { ${body} } }) };`;

it('counts with a plug-in what the same file counts outside the sandbox', () => {
  const workspace = exampleWorkspace('hot-cold.s');
  const outside = run(build(workspace)[0], { settings: workspace.settings, policy: starter });
  const inside = runWith(readFileSync('plugins/policy.ts', 'utf8'), undefined, 'hot-cold.s');
  expect(outside.paging.evictions).toBeGreaterThan(100);
  expect([inside.cycles, inside.paging]).toEqual([outside.cycles, outside.paging]);
});

it('takes a class, with parameters', () => {
  const text = `class Mine { hand = 0; constructor(private n: number) {} victim() { throw new Error('n is ' + this.n); } }
    export default { parameters: { n: { default: 1, most: Infinity } }, create: (_, { n }) => new Mine(n) };`;
  expect(() => runWith(text, './mine.ts:n=5')).toThrow('n is 5');
});

it('gives a plug-in the language and nothing else, not even through what it is passed', () => {
  const names = 'fetch process postMessage importScripts indexedDB WebAssembly setTimeout Date';
  const { probe } = new Sandbox().load(
    'probe.js',
    `export default { probe: (given) => [globalThis, given.ask.constructor('return this')()]
      .flatMap((scope) => '${names}'.split(' ').filter((name) => name in scope)) };`,
  );
  expect(probe({ ask() {} })).toEqual([]);
});

it.each([
  [withVictim('return missing;'), /threw in victim\(\) at mine.ts:2: .*missing/],
  [withVictim('for (;;);'), 'ran for over 3 seconds'],
  [withVictim('return this.victim() + 1;'), 'stack overflow'],
  [withVictim('return new ArrayBuffer(2 ** 30);'), 'out of memory'],
  [withVictim('return Math.random();'), 'use frames.random'],
  ["import fs from 'node:fs'; fs.x;", 'import only types'],
  ['\nexport default {{', /cannot load mine.ts: .*\(2:/],
  ['', 'must have as its default export'],
])('names the fault in %s', (text, message) => {
  expect(() => runWith(text)).toThrow(message);
});

it('tells a plug-in its capacity as it is now, and shows its state', () => {
  const text = `export default { create: (frames) => ({ victim: () => 0, state: () => ({
    values: { room: frames.capacity }, lists: { Queue: [2, 0] }, perFrame: { Twice: (n) => 2 * n } }) }) };`;
  let room = 8;
  const frames = {
    get capacity() {
      return room;
    },
  };
  const policy = new Sandbox().load('p.js', text).create(frames);
  room = 4;
  const { values, lists, perFrame } = policy.state();
  expect([values.room, lists.Queue, perFrame.Twice(3)]).toEqual([4, [2, 0], 6]);
});
