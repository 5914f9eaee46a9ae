import type { OutputStream } from '../kernel/ground/host.js';
import type { Kernel } from '../kernel/kernel.js';
import type { SystemEvent } from '../kernel/ground/events.js';
import type { Process } from '../kernel/records/process.js';

/** Enough for every process of a large run to be in the middle of a fault. */
const EVENTS_KEPT = 8192;
const CONSOLE_BYTES_KEPT = 32 * 1024;

export interface ConsolePiece {
  readonly stream: OutputStream | 'stdin';
  readonly bytes: Uint8Array;
}

/** What one run remembers of its recent past: the last events, and the end of its console. */
export class Journal {
  /** How many events there have been. */
  count = 0;
  /** Whether the newest event is the first of a fault. */
  faultBegan = false;
  /** Whether the console has lost its beginning. */
  consoleCut = false;
  private readonly ring: SystemEvent[] = [];
  private pieces: ConsolePiece[] = [];
  private consoleBytes = 0;
  /** By pid: whether it has trapped and has yet to be given its page. */
  private readonly trapped: boolean[] = [];
  /** By pid: how many instructions it had retired when it began the last one that trapped. */
  private readonly restarted: number[] = [];

  add(event: SystemEvent, kernel: Kernel): void {
    const { type, pid } = event;
    this.ring[this.count++ % EVENTS_KEPT] = event;
    // A system call's fault has no trap of its own, and a refill can be the whole of one.
    this.faultBegan =
      type === 'trap' ||
      (type === 'locate' && !this.trapped[pid]) ||
      (event.type === 'refill' && event.outcome === 'first-use') ||
      (event.type === 'vector' && event.exception === 'Mod');
    if (type === 'trap' || type === 'map') this.trapped[pid] = type === 'trap';
    if (type === 'trap' || type === 'refill' || type === 'vector') {
      const retired = kernel.scheduler.instructionsOf(kernel.processes.byPid(pid));
      this.restarted[pid] = retired + (kernel.hardware.exception.inDelaySlot ? 1 : 0);
    }
  }

  /** The last `count` events, or as many as are kept, oldest first. */
  last(count = EVENTS_KEPT): SystemEvent[] {
    const length = Math.min(count, this.ring.length);
    return Array.from({ length }, (_, i) => this.ring[(this.count - length + i) % EVENTS_KEPT]);
  }

  /** Whether the running process has tried its next instruction before. */
  isRetry(kernel: Kernel, process: Process): boolean {
    return kernel.scheduler.instructionsOf(process) <= (this.restarted[process.pid] ?? -1);
  }

  get console(): readonly ConsolePiece[] {
    return this.pieces;
  }

  print(stream: ConsolePiece['stream'], bytes: Uint8Array): void {
    const kept = bytes.slice(-CONSOLE_BYTES_KEPT);
    this.consoleCut ||= kept.length < bytes.length;
    this.pieces.push({ stream, bytes: kept });
    this.consoleBytes += kept.length;
    if (this.consoleBytes <= 2 * CONSOLE_BYTES_KEPT) return;
    let dropped = 0;
    while (this.consoleBytes > CONSOLE_BYTES_KEPT)
      this.consoleBytes -= this.pieces[dropped++].bytes.length;
    this.pieces = this.pieces.slice(dropped);
    this.consoleCut = true;
  }
}
