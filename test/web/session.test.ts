/** What the worker tells the page, without a page. */
import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { readWorkFile, readWorkspace } from '../../src/debugger/workspace.js';
import { run } from '../../src/system/system.js';
import { exampleWorkspace } from '../../src/web/state/examples.js';
import { build } from '../../src/web/worker/program.js';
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
  const { processes } = run(...build(workspace));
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

const STEP = { type: 'forward', distance: 'moment' };
const lit = ({ path }) => path.stages.find(({ state }) => state === 'current')?.title;

/** Each moment of bits.s, whose comments say which trap each of its lines takes. */
async function momentsOfBits(mmu, ...more) {
  const { files, settings } = exampleWorkspace('bits.s');
  const ask = open(
    readWorkspace({ files: [...files, ...more], settings: { ...settings, mmu } }, ''),
  );
  const moments = [await ask(look({ table: 'tlb' }))];
  while (moments.at(-1).actor !== 'ended') moments.push(await ask(STEP));
  return moments;
}

const stepsOf = (moments, name) =>
  moments
    .filter(({ path }) => path.active && path.name === name)
    .map((now) => `${now.actor}: ${lit(now)}`);

it('lights the steps of the traps that keep the bits, and of no page fault', async () => {
  const [emulated, mips] = [await momentsOfBits('emulated'), await momentsOfBits('mips')];
  expect(stepsOf(emulated, 'use-bit trap').slice(0, 5)).toEqual([
    'hardware: The entry is invalid',
    'kernel: Trap to the kernel',
    'kernel: Set the use bit',
    'kernel: Return from the trap',
    'program: Retry the instruction',
  ]);
  expect(stepsOf(mips, 'use-bit trap')).toEqual(['handler: Set the use bit']);
  expect(stepsOf(mips, 'dirty-bit trap')).toEqual([
    'kernel: Trap to the kernel',
    'kernel: Set the dirty bit',
    'kernel: Return from the trap',
    'program: Retry the instruction',
  ]);
});

const FULL = readWorkFile(
  'full.s',
  readFileSync(new URL('../../handlers/full.s', import.meta.url)),
);

it('follows a handler line by line, as it changes the core map and then the TLB', async () => {
  const moments = await momentsOfBits('mips', FULL);
  const mod = moments.filter(({ path }) => path.active && path.name === 'dirty-bit trap');
  expect([...new Set(mod.map(lit))]).toEqual([
    'Trap to the handler',
    'Walk the table',
    'Build the entry',
    'Set the dirty bit',
    'Write the TLB',
    'Retry the instruction',
  ]);
  /** The instruction after which something first holds. */
  const causeOf = (holds) => {
    const { file, line } = mod[mod.findIndex(holds) - 1].place;
    return [file, FULL.text.split('\n')[line - 1].trim().split(' ')[0]];
  };
  expect(causeOf(({ clock }) => clock.sectors.some(({ dirty }) => dirty))).toEqual([1, 'sb']);
  expect(causeOf(({ inspection }) => /write/.test(inspection.rows))).toEqual([1, 'tlbwi']);
  expect(mod[0].handler.registers).toContainEqual(
    expect.objectContaining({ name: 'BadVAddr', bits: 0x10010000 }),
  );
  expect(mod.at(-1).place.file).toBe(0);
});

it("stops at a handler's breakpoint, and shows the line of its slip", async () => {
  const text = '.ktext 0x80000000\nnop\nli $t0, 1\neret';
  const files = [...exampleWorkspace().files, readWorkFile('slip.s', Buffer.from(text))];
  const ask = open(readWorkspace({ files, settings: { mmu: 'mips' } }, 'test'));
  const place = { file: 1, line: 4 };
  expect(await ask({ type: 'breakpoints', places: [place] }, RUN)).toMatchObject({
    place,
    stop: 'breakpoint',
  });
  const end = await ask(RUN);
  expect(end).toMatchObject({ hasFailed: true, place: { file: 1, line: 3 } });
  expect(end.sentences[0]).toMatch(/^slip.s:3: .*\$t0/);
});

it('leaves off the clock face the many frames that a small program never fills', async () => {
  const faceWith = async (frames) => {
    const { files } = exampleWorkspace('fork.s');
    return (await open(readWorkspace({ files, settings: { frames } }, 'test'))(RUN)).clock;
  };
  // It fills 21.
  expect(await faceWith('256')).toMatchObject({ frames: 32, allFrames: 256 });
  expect(await faceWith('64')).toMatchObject({ frames: 64, allFrames: 64 });
});
