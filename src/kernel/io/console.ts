import type { Host, OutputStream } from '../ground/host.js';
import type { KernelTask } from '../ground/task.js';

const NEWLINE = 10;

/** The terminal that all processes share. It takes no simulated time. */
export class Console {
  /** The output limit was passed, and the run must stop. */
  overflowed = false;
  private written = 0;
  private readonly input: Uint8Array[] = [];
  private inputEnded = false;
  private readonly warned = new Set<string>();

  constructor(
    private readonly host: Host,
    private readonly outputLimit: number,
  ) {}

  /** How many more bytes may be written. */
  get room(): number {
    return this.outputLimit - this.written;
  }

  provide(bytes: Uint8Array): void {
    if (bytes.length > 0) this.input.push(bytes);
  }

  endInput(): void {
    this.inputEnded = true;
  }

  write(pid: number, stream: OutputStream, bytes: Uint8Array): void {
    const allowed = bytes.subarray(0, this.room);
    this.written += allowed.length;
    if (allowed.length < bytes.length) this.overflowed = true;
    if (allowed.length > 0) this.host.output(pid, stream, allowed);
  }

  /**
   * Up to `limit` bytes, ending after the first newline; none at the end of input. How the host
   * divides its input into pieces makes no difference.
   */
  *readLine(limit: number): KernelTask<Uint8Array> {
    const line: number[] = [];
    while (line.length < limit && line.at(-1) !== NEWLINE) {
      const piece = this.input.at(0);
      if (!piece) {
        if (this.inputEnded) break;
        yield 'input';
        continue;
      }
      let taken = 0;
      while (taken < piece.length && line.length < limit && line.at(-1) !== NEWLINE)
        line.push(piece[taken++]);
      if (taken === piece.length) this.input.shift();
      else this.input[0] = piece.subarray(taken);
    }
    return Uint8Array.from(line);
  }

  /** Warns of each kind of thing only the first time. */
  warnOnce(kind: string, message: string): void {
    if (this.warned.has(kind)) return;
    this.warned.add(kind);
    this.host.warn(message);
  }
}
