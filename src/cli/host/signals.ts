/** The signals that ask a command to end. */

/** Ctrl-C, and the request that `kill` and job schedulers send. A command may finish what it has. */
const STOPPING = ['SIGINT', 'SIGTERM'] as const;
/** With the one that says that the terminal has gone. */
export const ENDING = [...STOPPING, 'SIGHUP'] as const;

/** What a shell reports for a command that Ctrl-C ended. */
export const INTERRUPTED_STATUS = 130;

/** One Ctrl-C comes twice when a parent passes it on, as `npx` and our own watchdog do. */
const ECHO_MS = 250;

/**
 * Calls `stop` at Ctrl-C or SIGTERM. Only the first is ours: a later one ends the process as
 * usual. Returns a function that stops listening.
 */
export function onStop(stop: () => void): () => void {
  let heard = false;
  const forget = (): void => STOPPING.forEach((signal) => process.off(signal, listener));
  const listener = (): void => {
    heard = true;
    setTimeout(forget, ECHO_MS).unref();
    stop();
  };
  for (const signal of STOPPING) process.on(signal, listener);
  return () => void (heard || forget());
}

/** Ends the process as `signal` does when nothing listens for it. */
export function dieOf(signal: NodeJS.Signals): void {
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
}

let holds = 0;

/** Does `work` whole. A signal that would have ended the process meanwhile ends it just after. */
export function uninterrupted<Result>(work: () => Result): Result {
  const release = (): void => {
    if (--holds === 0) for (const signal of ENDING) process.off(signal, dieOf);
  };
  for (const signal of ENDING) if (process.listenerCount(signal) === 0) process.on(signal, dieOf);
  holds++;
  // Signals are heard between one turn's immediates and the next's.
  setImmediate(() => setImmediate(release));
  return work();
}
