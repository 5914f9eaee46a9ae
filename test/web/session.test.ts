/** What the worker tells the page, without a page. */
import { expect, it, onTestFinished } from 'vitest';
import { readWorkspace } from '../../src/debugger/workspace.js';
import { run } from '../../src/system/system.js';
import { exampleWorkspace } from '../../src/web/state/examples.js';
import { imageOf, optionsOf } from '../../src/web/worker/program.js';
import { Session } from '../../src/web/worker/session.js';

/** A function that makes requests, and gives the picture once the machine is at rest. */
function open(workspace) {
  let now;
  const session = new Session((reply) => {
    expect(reply.problem).toBeUndefined();
    now = reply.snapshot;
  });
  onTestFinished(() => session.handle({ type: 'pause' }));
  session.handle({ type: 'load', workspace });
  return async (...requests) => {
    for (const request of requests) {
      now = undefined;
      session.handle(request);
      await expect.poll(() => now?.activity, { interval: 5, timeout: 60_000 }).toBe('paused');
    }
    return now;
  };
}

const RUN = { type: 'play', speed: Infinity };
const stopOn = (event) => ({ type: 'breakpoints', places: [], event });
const look = (view) => ({ type: 'view', view: { table: 'pages', ...view } });
const tally = (items) =>
  items.reduce((counts, item) => ({ ...counts, [item]: (counts[item] ?? 0) + 1 }), {});

it('shows who has each frame after a fork, and parent and child side by side', async () => {
  // The parent has its code and 16 pages. The child has just copied one.
  const ask = open(exampleWorkspace('fork.s'));
  const now = await ask(stopOn('copy-on-write'), RUN, look({ pid: 1, beside: 2 }));
  const owners = now.clock.sectors.flatMap(({ owners }) =>
    [...owners].flatMap(([owner, count]) => Array(count).fill(owner)),
  );
  expect(tally(owners)).toEqual({ 1: 1, 2: 1, shared: 1, 'copy-on-write': 15 });
  expect(tally(now.inspection.rows.map((row) => row.at(-1)))).toEqual({
    shared: 1,
    'their own': 1,
    'copy-on-write': 15,
  });
  expect(now.crowd.rows.map(({ resident }) => resident)).toEqual([17, 17]);
  expect(now.path.stages[0].title).toBe('The entry is read-only');
});

it('shows each of two ended processes as it last was', async () => {
  const ask = open(exampleWorkspace('fork.s'));
  const firstWord = async (pid) => (await ask(look({ pid, memory: '0x10040000' }))).memory.words[0];
  await ask(RUN);
  expect([await firstWord(2), await firstWord(1)]).toEqual([10, 1]);
});

it('draws the same resident sets however the run was crossed, and the peaks of the report', async () => {
  const { files } = exampleWorkspace('worker.s');
  const settings = { frames: '24', preset: 'ssd', 'workingSet.enabled': 'true' };
  const workspace = readWorkspace({ files, settings, copies: 3, defines: { ROUNDS: '2' } }, 'test');
  const straight = await open(workspace)(RUN);
  const seek = (share) => ({ type: 'seek', position: share * straight.position });
  const winding = await open(workspace)(seek(0.6), seek(0.2), RUN, seek(0.5), RUN);
  expect(winding.crowd).toEqual(straight.crowd);
  const { processes } = run(imageOf(workspace), optionsOf(workspace));
  const peaks = (of) => straight.crowd.rows.map(({ samples }) => Math.max(...samples.map(of)));
  expect(peaks(({ workingSet = 0 }) => workingSet)).toEqual(
    processes.map(({ peakWorkingSet }) => peakWorkingSet),
  );
  expect(Math.max(...peaks(({ resident }) => resident))).toBeLessThanOrEqual(24);
});

it('maps every slot of swap, and queues every request', async () => {
  const { files } = exampleWorkspace('worker.s');
  const ask = open(readWorkspace({ files, settings: { frames: '24' }, copies: 6 }, 'test'));
  const { backing, crowd } = await ask(stopOn('write-back'), ...Array(60).fill(RUN));
  expect(backing.cells.length).toBe(backing.slotsInUse);
  expect(new Set(backing.cells.map(({ owner }) => owner)).size).toBe(6);
  const asleep = crowd.rows.filter(({ state }) => state === 'sleeping');
  expect(backing.queue.length).toBeGreaterThanOrEqual(asleep.length);
  expect(asleep.length).toBeGreaterThan(2);
});

it('shows the same picture of a moment in a long run, whether a step back or a seek led there', async () => {
  const text = `main: li $t0, 700000\nspin: addiu $t0, $t0, -1\n bgtz $t0, spin\n sw $t0, 0($gp)\n li $v0, 10\n syscall`;
  const workspace = readWorkspace({ source: text }, 'test');
  const [stepped, sought] = [open(workspace), open(workspace)];
  const back = { type: 'back', distance: 'moment' };
  const tlb = look({ table: 'tlb' });
  await Promise.all([stepped(RUN), sought(RUN)]);
  for (const requests of [
    [back],
    Array(9).fill(back),
    [tlb],
    [back, back],
    [{ ...back, type: 'forward' }],
  ]) {
    const now = await stepped(...requests);
    if (requests[0] === tlb) await sought(tlb);
    const then = await sought({ type: 'seek', position: now.position });
    expect({ ...now, stop: undefined }).toEqual({ ...then, stop: undefined });
  }
});
