import type { Host, OutputStream } from '../ground/host.js';
import type { KernelTask } from '../ground/task.js';
import { sourceLineAt } from '../../isa/image.js';
import { hex } from '../../support/format.js';
import type { Process } from '../records/process.js';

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

  provide(bytes: Uint8Array): void {
    if (bytes.length > 0) this.input.push(bytes);
  }

  endInput(): void {
    this.inputEnded = true;
  }

  write(pid: number, stream: OutputStream, bytes: Uint8Array): void {
    const allowed = bytes.subarray(0, this.outputLimit - this.written);
    this.written += allowed.length;
    if (allowed.length < bytes.length) this.overflowed = true;
    if (allowed.length > 0) this.host.output(pid, stream, allowed);
  }

  /**
   * Writes what `gather` collects from user memory in one piece, so that a fault in the middle lets
   * no other process's output in. `take` returns false once the output limit is passed.
   */
  *writeWhole(
    pid: number,
    stream: OutputStream,
    gather: (take: (piece: Uint8Array) => boolean) => KernelTask,
  ): KernelTask {
    const pieces: Uint8Array[] = [];
    let room = this.outputLimit - this.written;
    try {
      yield* gather((piece) => {
        pieces.push(piece);
        return (room -= piece.length) >= 0;
      });
    } finally {
      for (const piece of pieces) this.write(pid, stream, piece);
    }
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

  /** As `warnOnce`, and names the line at which the process entered the kernel. */
  warnAt(
    { program, trapPc }: Pick<Process, 'program' | 'trapPc'>,
    kind: string,
    message: string,
  ): void {
    const source = sourceLineAt(program.image, trapPc);
    this.warnOnce(kind, `${source ? `${source.file}:${source.line}` : hex(trapPc)}: ${message}`);
  }

  /** Warns of each kind of thing only the first time. */
  warnOnce(kind: string, message: string): void {
    if (this.warned.has(kind)) return;
    this.warned.add(kind);
    this.host.warn(message);
  }
}
