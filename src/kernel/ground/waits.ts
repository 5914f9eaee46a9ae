/**
 * What a process waits for in the kernel: a dirty page's `write`, the disk's `queue`, its own
 * `read`, a `frame` when none can be taken, and at last the `cpu`.
 */
export const WAITS = ['write', 'queue', 'read', 'frame', 'cpu'] as const;

export type Wait = (typeof WAITS)[number];

/** The cycles of faults, from trap to return, by what they went to. */
export type FaultParts = Record<'kernel' | Wait, number>;

export function noParts(): FaultParts {
  return { kernel: 0, write: 0, queue: 0, read: 0, frame: 0, cpu: 0 };
}

/** Times one fault of a process. Each lap is given a name when it ends; the rest is kernel work. */
export class Stopwatch {
  private started = 0;
  private lapStarted = 0;
  private parts = noParts();

  start(now: number): void {
    this.started = now;
    this.parts = noParts();
  }

  /** Ends a lap. One that would end before it began is empty. */
  lap(part: keyof FaultParts, until: number): void {
    if (until <= this.lapStarted) return;
    if (part !== 'kernel') this.parts[part] += until - this.lapStarted;
    this.lapStarted = until;
  }

  /** The cycles since `start`, and their parts. It starts again. */
  stop(now: number): { cycles: number; parts: FaultParts } {
    const { parts } = this;
    const cycles = now - this.started;
    parts.kernel = cycles - parts.write - parts.queue - parts.read - parts.frame - parts.cpu;
    this.start(now);
    return { cycles, parts };
  }
}
