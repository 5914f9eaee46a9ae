import type { OutputStream } from '../../kernel/ground/host.js';

const NEWLINE = 10;
const ERASE_LINE = '\r\x1b[K';

/** Standard output and standard error, shared by a program's output, messages and a progress line. */
export class Terminal {
  readonly color = process.stderr.isTTY && process.stderr.hasColors();
  private pending: Uint8Array[] = [];
  private midLine = false;
  private showingProgress = false;

  /** With `silent`, standard output is for something else, and programs' output is dropped. */
  constructor(private readonly silent: boolean) {}

  /** Output is gathered until `flush`, because programs print a character at a time. */
  print(bytes: Uint8Array, stream: OutputStream): void {
    if (stream === 'stdout' && this.silent) return;
    if (stream === 'stdout') {
      this.pending.push(bytes);
    } else {
      this.flush();
      this.clearProgress();
      process.stderr.write(bytes);
    }
    this.midLine = bytes.at(-1) !== NEWLINE;
  }

  flush(): void {
    if (this.pending.length === 0) return;
    this.clearProgress();
    process.stdout.write(Buffer.concat(this.pending));
    this.pending = [];
  }

  /** Writes to standard error, starting on a line of its own. */
  say(text: string): void {
    this.flush();
    this.clearProgress();
    process.stderr.write(this.midLine ? `\n${text}` : text);
    this.midLine = false;
  }

  /** Shows a line that the next write replaces. Only on a terminal, and never over a program's line. */
  progress(text: string): void {
    if (!process.stderr.isTTY || (this.midLine && process.stdout.isTTY)) return;
    process.stderr.write(ERASE_LINE + text.slice(0, (process.stderr.columns || 80) - 1));
    this.showingProgress = true;
  }

  clearProgress(): void {
    if (this.showingProgress) process.stderr.write(ERASE_LINE);
    this.showingProgress = false;
  }
}
