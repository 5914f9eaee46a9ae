import type { System } from '../../system/system.js';

type Reader = Pick<System, 'provideInput' | 'endInput'>;

const MARKS = [
  { bytes: [0xef, 0xbb, 0xbf], encoding: 'utf-8' },
  { bytes: [0xff, 0xfe], encoding: 'utf-16le' },
  { bytes: [0xfe, 0xff], encoding: 'utf-16be' },
];

/**
 * Standard input for programs, read only when one asks. Bytes pass unchanged, unless the input
 * starts with a byte-order mark: that says it is text, and programs get it as plain UTF-8.
 */
export class StandardInput {
  /** All that has been read, so that each of several runs can be given the same. */
  private readonly pieces: Uint8Array[] = [];
  private readonly given = new WeakMap<Reader, number>();
  private chunks: AsyncIterator<Buffer> | undefined = undefined;
  private decoder: TextDecoder | undefined = undefined;
  private ended = false;

  /** With `keep`, it remembers the input for later runs. */
  constructor(private readonly keep = false) {}

  /** Waits for more input, or for its end, and gives that to `system`. */
  async feed(system: Reader): Promise<void> {
    const position = this.given.get(system) ?? 0;
    if (position === this.pieces.length && !this.ended) await this.read();
    const piece = this.keep ? this.pieces.at(position) : this.pieces.shift();
    if (!piece) return system.endInput();
    if (this.keep) this.given.set(system, position + 1);
    system.provideInput(piece);
  }

  /** Lets the process end even if nobody closes its input. */
  close(): void {
    if (this.chunks) process.stdin.destroy();
  }

  private async read(): Promise<void> {
    const first = this.chunks === undefined;
    this.chunks ??= process.stdin[Symbol.asyncIterator]();
    // Input that cannot be read, such as a closed descriptor or a folder, has ended.
    const next = await this.chunks.next().catch(() => undefined);
    if (!next || next.done) return void (this.ended = true);
    const chunk = next.value;
    const mark = first
      ? MARKS.find(({ bytes }) => bytes.every((byte, index) => chunk[index] === byte))
      : undefined;
    if (mark) this.decoder = new TextDecoder(mark.encoding);
    this.pieces.push(
      this.decoder ? Buffer.from(this.decoder.decode(chunk, { stream: true })) : chunk,
    );
  }
}
