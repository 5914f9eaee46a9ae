/**
 * Ends a command whose plug-in never returns.
 *
 * A loop blocks every timer and signal listener of its process. So a command that names a plug-in
 * runs in a child, which says when it is in a plug-in's hands, while the parent keeps the time and
 * hears the signals. Other commands start no child, and pay nothing.
 */
import { writeSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { EXIT } from '../../support/errors.js';
import { startGuard } from './guard.js';
import { dieOf, ENDING, INTERRUPTED_STATUS } from './signals.js';

/** Tells the child which of its descriptors leads to the parent. */
const VARIABLE = 'PAGEWALK_WATCHDOG';
/** How long the child has to stop by itself, and report, once it has been asked to. */
const GRACE_MS = 2000;

/** A stretch of work starts, or with `ended`, ends. */
interface Notice {
  readonly id: number;
  readonly ended?: boolean;
  readonly timeout?: number;
  readonly stopsItself?: boolean;
}

let channel: number | undefined;
let lastId = 0;

/** Whether this process is the child. */
export function isWatched(): boolean {
  return channel !== undefined;
}

/**
 * Starts a stretch of work that a plug-in could hold up for ever, and returns a function that ends
 * it. The command is ended if the stretch outlasts `timeout` milliseconds or a signal. Work that
 * `stopsItself` at its timeout is given time to.
 */
export function watch(timeout?: number, stopsItself = true): () => void {
  const tell = (notice: Notice): void => {
    if (channel !== undefined) writeSync(channel, `${JSON.stringify(notice)}\n`);
  };
  const id = ++lastId;
  tell({ id, timeout, stopsItself });
  return () => tell({ id, ended: true });
}

/** Returns only in the child. The parent ends as its child does. */
export async function runWatched(): Promise<void> {
  // Someone who steps through a plug-in wants it in this process, and may take their time.
  if (process.execArgv.some((flag) => flag.startsWith('--inspect'))) return;
  const given = process.env[VARIABLE];
  if (given === undefined) return superviseChild();
  delete process.env[VARIABLE];
  channel = Number(given);
  // Nor may a loop outlive a parent that was killed outright.
  await startGuard();
}

/** The standard three, any that the command line names as a shell's `<(...)` does, and a pipe. */
function descriptorsForChild(): (number | 'ignore' | 'pipe')[] {
  const named = process.argv.flatMap(
    (word) => /(?:^|=)\/(?:dev|proc\/self)\/fd\/(\d{1,3})$/.exec(word)?.[1] ?? [],
  );
  const kept = [0, 1, 2, ...named.map(Number)];
  const length = Math.max(...kept) + 1;
  return [...Array.from({ length }, (_, fd) => (kept.includes(fd) ? fd : 'ignore')), 'pipe'];
}

async function superviseChild(): Promise<never> {
  const { spawn } = await import('node:child_process');
  const { createInterface } = await import('node:readline');
  const stdio = descriptorsForChild();
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    stdio,
    env: { ...process.env, [VARIABLE]: String(stdio.length - 1) },
  });
  const stretches = new Map<number, NodeJS.Timeout[]>();
  let verdict: { status: number; message: string } | undefined;

  const after = (id: number, delay: number, action: () => void): void =>
    void stretches.get(id)?.push(setTimeout(action, delay));
  const end = (status: number, message: string): void => {
    verdict ??= { status, message };
    child.kill('SIGKILL');
  };
  const endAfterGrace = (id: number, status: number, cause: string): void =>
    after(id, GRACE_MS, () =>
      end(status, `${cause}, with no report: a plug-in did not return; look for an endless loop`),
    );

  createInterface(child.stdio.at(-1) as Readable).on('line', (line) => {
    const { id, ended, timeout, stopsItself } = JSON.parse(line) as Notice;
    if (ended) {
      stretches.get(id)?.forEach(clearTimeout);
      return void stretches.delete(id);
    }
    stretches.set(id, []);
    if (timeout === undefined) return;
    after(id, timeout, () => {
      if (stopsItself) endAfterGrace(id, EXIT.limit, 'stopped by --timeout');
      else end(EXIT.limit, 'stopped by --timeout');
    });
  });
  for (const signal of ENDING) {
    process.on(signal, () => {
      // On Windows the console tells the child too, and any signal from here would kill it.
      if (process.platform !== 'win32') child.kill(signal);
      for (const id of stretches.keys()) endAfterGrace(id, INTERRUPTED_STATUS, 'interrupted');
    });
  }

  return new Promise((_, fail) => {
    child.on('error', fail).on('exit', (status, signal) => {
      if (verdict) {
        const erase = process.stderr.isTTY ? '\r\x1b[K' : '';
        process.stderr.write(`${erase}pagewalk: ${verdict.message}\n`);
      } else if (signal) dieOf(signal);
      process.exit(verdict?.status ?? status ?? EXIT.bug);
    });
  });
}
