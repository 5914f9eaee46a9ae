/**
 * Version 2 of a recorded trace, which has the same references in about a fortieth of the room.
 * The writer and the reader both guess each reference, and the file says only where they are wrong.
 *
 *     pagewalk-trace version=2 page-size=4096
 *     P1,X4194300,x-4,3W268468224,17.2.40=
 *     end
 *
 * A token starts with the number of right guesses before it, unless that is 0. Then comes one of:
 *
 *     =        nothing more
 *     .        the second guess is right, and the two change places
 *     X-8,     this kind and step are right, and become the first guess; x, r and w are retries
 *     P2,      the process changes
 *
 * There are two guesses for each place: the last fetch's address over 4, modulo 65,536, and whether
 * data has been accessed since. A guess is a kind and a step, at first X and 0. A fetch's step is
 * from the address after the last fetch. Any other is from the last data address at that place.
 */
import { BadLine, quoted } from './format.js';

/** A kind is its index here. `RETRIED` more is a retry. */
const KINDS = 'XRW-xrw';
export const RETRIED = 4;
export const LAST_LINE = 'end';

const PLACES = 2 ** 17;
const enum Field {
  Kind,
  Step,
  SecondKind,
  SecondStep,
  Address,
  Count = 8,
}
const LONGEST_RUN = 9999;
const LINE_LENGTH = 200;
const PIECE_BYTES = 2 ** 20;
const [ZERO, COMMA, MINUS, NEWLINE, SECOND, NOTHING, PROCESS] = [...'0,-\n.=P'].map((text) =>
  text.charCodeAt(0),
);

/** Tuned: this and the writer see every reference of a run. */
class Guesses {
  readonly table = new Int32Array(PLACES * Field.Count);
  /** Where the next reference's guesses are in the table. */
  at = 0;
  pc = 0;

  /** The address that a step of this kind is from. */
  origin(kind: number): number {
    return (kind & 3) === 0 ? (this.pc + 4) | 0 : this.table[this.at + Field.Address];
  }

  /** Makes this the first guess, and the first the second. */
  promote(kind: number, step: number): void {
    const { table, at } = this;
    table[at + Field.SecondKind] = table[at + Field.Kind];
    table[at + Field.SecondStep] = table[at + Field.Step];
    table[at + Field.Kind] = kind;
    table[at + Field.Step] = step;
  }

  pass(kind: number, address: number): void {
    if ((kind & 3) === 0) {
      this.pc = address;
      this.at = ((address >> 1) & (PLACES - 2)) * Field.Count;
    } else {
      this.table[this.at + Field.Address] = address;
      this.at |= Field.Count;
    }
  }
}

export class CompactWriter {
  private readonly guesses = new Guesses();
  private readonly bytes = new Uint8Array(PIECE_BYTES + 2 * LINE_LENGTH);
  private length = 0;
  private lineStart = 0;
  private right = 0;
  private process = 0;

  /** `write` takes the lines after the header, a megabyte at a time. */
  constructor(private readonly write: (text: string) => void) {}

  switchTo(process: number): void {
    if (process !== this.process) this.token(PROCESS, (this.process = process));
  }

  /** `address` is a signed 32-bit integer. */
  reference(kind: number, address: number): void {
    const { guesses } = this;
    const { table, at } = guesses;
    const step = (address - guesses.origin(kind)) | 0;
    if (kind !== table[at + Field.Kind] || step !== table[at + Field.Step])
      this.correct(kind, step);
    else if (++this.right === LONGEST_RUN) this.token(NOTHING);
    guesses.pass(kind, address);
  }

  /** So many fetches in a row, each of the next word. */
  straight(fetches: number): void {
    for (; fetches > 0; fetches--) this.reference(0, (this.guesses.pc + 4) | 0);
  }

  end(): void {
    this.token(NOTHING);
    this.flush();
    this.write(`\n${LAST_LINE}\n`);
  }

  private correct(kind: number, step: number): void {
    const { table, at } = this.guesses;
    if (kind === table[at + Field.SecondKind] && step === table[at + Field.SecondStep])
      this.token(SECOND);
    else this.token(KINDS.charCodeAt(kind), step);
    this.guesses.promote(kind, step);
  }

  private token(sign: number, number?: number): void {
    const { bytes } = this;
    if (this.length - this.lineStart > LINE_LENGTH) this.endLine();
    if (this.right > 0) this.digits(this.right);
    this.right = 0;
    bytes[this.length++] = sign;
    if (number === undefined) return;
    if (number < 0) bytes[this.length++] = MINUS;
    this.digits(Math.abs(number));
    bytes[this.length++] = COMMA;
  }

  private digits(number: number): void {
    const higher = Math.floor(number / 10);
    if (higher > 0) this.digits(higher);
    this.bytes[this.length++] = ZERO + number - 10 * higher;
  }

  private endLine(): void {
    this.bytes[this.length++] = NEWLINE;
    if (this.length >= PIECE_BYTES) this.flush();
    this.lineStart = this.length;
  }

  private flush(): void {
    this.write(new TextDecoder().decode(this.bytes.subarray(0, this.length)));
    this.length = 0;
  }
}

const TOKEN = /(\d{0,4})(?:([.=])|([XRWxrw])(-?\d{1,10}),|P(\d{1,9}),)/y;

export class CompactReader {
  private readonly guesses = new Guesses();
  private process = 0;
  private ended = false;

  constructor(private readonly take: (kind: number, address: number, process: number) => void) {}

  read(line: string): void {
    if (this.ended) throw new BadLine(`nothing may follow the line "${LAST_LINE}"`);
    this.ended = line === LAST_LINE;
    const { guesses } = this;
    for (let at = 0; at < line.length && !this.ended; at = TOKEN.lastIndex) {
      TOKEN.lastIndex = at;
      const token = TOKEN.exec(line);
      if (!token) throw new BadLine(`this compact trace is damaged at ${quoted(line.slice(at))}`);
      const [, right, sign, kind, step, process] = token;
      for (let left = Number(right); left > 0; left--) this.takeGuess();
      if (process) this.process = Number(process);
      if (process || sign === '=') continue;
      const { table, at: place } = guesses;
      if (kind) guesses.promote(KINDS.indexOf(kind), Number(step));
      else guesses.promote(table[place + Field.SecondKind], table[place + Field.SecondStep]);
      this.takeGuess();
    }
  }

  end(): void {
    if (!this.ended)
      throw new BadLine(`this compact trace is cut short: its last line must be "${LAST_LINE}"`);
  }

  private takeGuess(): void {
    const { guesses } = this;
    const kind = guesses.table[guesses.at + Field.Kind];
    const address = (guesses.origin(kind) + guesses.table[guesses.at + Field.Step]) | 0;
    guesses.pass(kind, address);
    this.take(kind, address >>> 0, this.process);
  }
}
