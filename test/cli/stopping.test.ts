/** Timeouts and signals, above all when a plug-in never returns. */
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { BIN, workspace } from './installed.js';

/** It says that it has begun, and then waits for ever without using a core. */
const HANG = `(console.log('hanging', process.pid),
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0))`;

const FILES = {
  'load.mjs': `${HANG};`,
  'create.mjs': `export default { name: 'p', create: () => ${HANG} };`,
  'victim.mjs': `export default { name: 'p', create: () => ({ victim: () => ${HANG} }) };`,
  'spin.mjs': `export default { name: 'p', create: () => ({ victim() { for (;;); } }) };`,
  'scheme.mjs': `export default { name: 's', mmu: 'hardware', create: () => ${HANG} };`,
  'timer.mjs': `setInterval(() => {}, 1000);
    export default { name: 'p', create: () => ({ victim: () => 0 }) };`,
  'commands.txt': 'continue\n',
  'endless.s': '.eqv SPIN 1\nli $v0, 1\nsyscall\nli $t0, SPIN\nspin: bnez $t0, spin',
  'chatter.s': 'again: li $v0, 1\nsyscall\nsw $v0, 0($sp)\nb again',
};
const PAGING = 'belady.s --pin-text --frames 3';

/** Starts a command. `printed` waits for its output to match. */
function start(line, { start } = workspace(FILES)) {
  const child = start(line);
  child.stdin.end();
  const seen = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (d) => (seen[stream] += d));
  // The pipes close only when every process that holds them has gone.
  const ended = once(child, 'close').then(([status, signal]) => ({
    status: status ?? signal,
    ...seen,
  }));
  const printed = async (pattern) => {
    while (!pattern.test(seen.stdout)) await once(child.stdout, 'data');
  };
  return { child, ended, printed };
}

const endAll = (rows, end) => {
  const place = workspace(FILES);
  return Promise.all(rows.map((row) => end(start(row[0], place), row)));
};

describe('a plug-in that never returns', () => {
  it('is ended by --timeout', () =>
    endAll(
      [
        [`run ${PAGING} --policy ./spin.mjs --timeout 100ms`],
        [`run ${PAGING} --policy ./load.mjs --timeout 100ms`],
        [`run ${PAGING} --policy ./create.mjs --compare mmu --timeout 100ms`],
        [`debug ${PAGING} --policy ./victim.mjs -x commands.txt --timeout 2s`],
        [`sweep ${PAGING} --policy ./victim.mjs --timeout 100ms --quiet`],
        [`run ${PAGING} --compare mips,./scheme.mjs --timeout 2s`],
        ['trace --refs A,B --frames 1 --policy ./victim.mjs --timeout 2s', 'stopped by --timeout'],
      ],
      async ({ ended }, [line, message = 'endless loop']) =>
        expect(await ended, line).toMatchObject({
          status: 124,
          stderr: expect.stringContaining(message),
        }),
    ));

  it('is ended by a signal, and leaves no process behind', () =>
    endAll(
      [
        [`run ${PAGING} --policy ./victim.mjs`, 'SIGINT', 130],
        [`run ${PAGING} --tracking ./scheme.mjs`, 'SIGTERM', 130],
        [`run ${PAGING} --policy ./victim.mjs`, 'SIGKILL', 'SIGKILL'],
        [`sweep ${PAGING} --policy ./load.mjs`, 'SIGTERM', 'SIGTERM'],
        [`debug ${PAGING} --policy ./victim.mjs -x commands.txt`, 'SIGTERM', 'SIGTERM'],
        ['trace --refs "A B" --frames 1 --policy ./victim.mjs', 'SIGINT', 'SIGINT'],
      ],
      async ({ child, printed, ended }, [line, signal, status]) => {
        await printed(/hanging/);
        child.kill(signal);
        expect((await ended).status, line).toBe(status);
      },
    ));
});

it('a plug-in that awaits what never comes is an error', () => {
  const { pagewalk } = workspace({ 'never.mjs': 'await new Promise(() => {});' });
  expect(pagewalk('run hello.s --policy ./never.mjs')).toMatchObject({
    status: 65,
    stderr: expect.stringContaining('it awaits something that never happens'),
  });
});

describe('a sound plug-in', () => {
  it('still gets its report at Ctrl-C', async () => {
    const { child, printed, ended } = start('run endless.s --policy ./policy.ts');
    await printed(/0/);
    child.kill('SIGINT');
    expect(await ended).toMatchObject({
      status: 130,
      stderr: expect.stringMatching(/interrupted after[^]*effective access time/),
    });
  });

  it("reads a shell's descriptors, and does not outstay its command with a timer", () => {
    const line = `"${process.execPath}" "${BIN}" run /dev/fd/3 --policy ./timer.mjs 3<hello.s`;
    const options = { cwd: workspace(FILES).folder, shell: true, encoding: 'utf8' };
    expect(spawnSync(line, options)).toMatchObject({ status: 0, stdout: 'Hello, world!\n' });
  });
});

it('--timeout stops one command of the debugger', () => {
  const result = workspace(FILES).pagewalk('debug endless.s --timeout 200ms', {
    input: 'continue\nprint $t0\n',
  });
  expect([result.status, result.stdout]).toEqual([
    124,
    expect.stringMatching(/Stopped by --timeout[^]*0x00000001/),
  ]);
});

it('SIGTERM keeps the runs of a sweep that have ended', async () => {
  const { child, printed, ended } = start(
    'sweep endless.s -D SPIN=0,1 --workers 1 --policy ./policy.ts --json -',
  );
  await printed(/"exited"/);
  child.kill('SIGTERM');
  const { status, stdout } = await ended;
  expect([status, ...JSON.parse(stdout).runs.map((run) => run.exitCode)]).toEqual([130, 0, 130]);
});

it('SIGHUP leaves no file behind, though much has been written', async () => {
  const place = workspace(FILES);
  const before = readdirSync(place.folder);
  const { child, printed, ended } = start('run chatter.s --events e.jsonl --record-trace t', place);
  await printed(/0{100000}/y);
  child.kill('SIGHUP');
  expect((await ended).status).toBe('SIGHUP');
  expect(readdirSync(place.folder)).toEqual(before);
});
