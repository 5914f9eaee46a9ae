/** A thread that can end this process even while a plug-in holds the main one. */

const LOOK_EVERY_MS = 50;

interface Guarded {
  /** Whether the process leads a group, which must go with it. */
  readonly group?: boolean;
  /** The bytes that it may hold, and a descriptor to write to if it passes them. */
  readonly memory?: { readonly most: number; readonly tell: number };
}

/** Kills this process when its parent has gone, or when it holds too much memory. */
export async function startGuard({ group, memory }: Guarded = {}): Promise<void> {
  const { pid, ppid } = process;
  const { Worker } = await import('node:worker_threads');
  const code = `const { writeSync } = require('node:fs');
  const { target, parent, memory } = require('node:worker_threads').workerData;
  setInterval(() => {
    if (process.ppid === parent) {
      if (!memory || process.memoryUsage.rss() <= memory.most) return;
      writeSync(memory.tell, 'memory');
    }
    process.kill(target, 'SIGKILL');
  }, ${LOOK_EVERY_MS})`;
  const workerData = { target: group ? -pid : pid, parent: ppid, memory };
  new Worker(code, { eval: true, execArgv: [], stdout: true, stderr: true, workerData }).unref();
}
