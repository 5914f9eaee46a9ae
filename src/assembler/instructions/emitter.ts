import { encode } from '../../isa/encode.js';
import { DEVICES_START } from '../../isa/layout.js';
import { Reg } from '../../isa/registers.js';
import { formatCount, hex } from '../../support/format.js';
import { Mistake, Unsupported } from '../diagnostics.js';
import type { Span } from '../parse/syntax.js';
import { MAPPED_IO } from '../unsupported.js';

/**
 * A 32-bit operand. How many instructions it takes must be known before labels have addresses,
 * so only a `constant` is ever given a short form because it happens to be small.
 */
export interface Value {
  /** Signed. */
  readonly number: number;
  /** An `address` depends on a label. A `half` is the result of `%hi` or `%lo`. */
  readonly kind: 'constant' | 'address' | 'half';
  readonly span: Span;
}

export interface Address {
  readonly offset: Value;
  readonly base: number;
}

/** `$at` as the programmer wrote it: encoded as register 1, but told apart from our own use. */
export const WRITTEN_AT = 32 + Reg.at;

/** Instructions whose first operand is read, not written. */
const READS_FIRST = /^(s[bhwc]|swl|swr|b.*|t.*|multu?|divu?|[mc]th?c[01])$/;

export function fitsSigned({ number, kind }: Value): boolean {
  return kind === 'half' || (kind === 'constant' && number >= -0x8000 && number <= 0x7fff);
}

export function fitsUnsigned({ number, kind }: Value): boolean {
  return kind === 'half' || (kind === 'constant' && number >= 0 && number <= 0xffff);
}

/** The upper half, raised by one when the lower half will be sign-extended and added. */
export function highHalf(number: number): number {
  return ((number + 0x8000) >>> 16) & 0xffff;
}

function isZero({ number, kind }: Value): boolean {
  return kind === 'constant' && number === 0;
}

export function plus(value: Value, amount: number): Value {
  return { ...value, number: (value.number + amount) | 0 };
}

function refuseDevice({ offset, base }: Address): void {
  if (base === Reg.zero && offset.number >>> 0 >= DEVICES_START && !fitsSigned(offset))
    throw new Unsupported(offset.span, MAPPED_IO);
}

/** Collects the real instructions of one statement. */
export class Emitter {
  readonly words: number[] = [];
  /** Whether the last of them is a branch or a jump. */
  transfers = false;
  /** Whether the programmer's `$at` was read after we had overwritten it. */
  lostAt = false;
  private usedAt = false;

  /** Until labels are `placed`, values that depend on them are not checked. */
  constructor(
    readonly name: Span,
    private readonly start: number,
    private readonly placed: boolean,
  ) {}

  /** An instruction with only registers, or with registers and then `fields`. */
  emit(mnemonic: string, registers: readonly number[], ...fields: number[]): void {
    this.watchAt(mnemonic, registers);
    this.words.push(encode(mnemonic, [...registers, ...fields]));
    this.transfers = /^(j|b(?!reak))/.test(mnemonic);
  }

  /** A load or store whose offset fits. */
  access(mnemonic: string, rt: number, offset: number, base: number): void {
    this.watchAt(mnemonic, [rt, base]);
    this.words.push(encode(mnemonic, [rt, offset, base]));
  }

  branch(mnemonic: string, registers: readonly number[], target: Value): void {
    const distance = this.destination(target) - (this.address + 4);
    if (this.placed && (distance < -0x20000 || distance >= 0x20000)) {
      throw new Mistake(
        target.span,
        `branch out of range: the target is ${formatCount(Math.abs(distance))} bytes away and ` +
          'a branch reaches 128 KiB; branch to a nearby j instead',
      );
    }
    this.emit(mnemonic, registers, distance >> 2);
  }

  jump(mnemonic: string, target: Value): void {
    const destination = this.destination(target);
    if (this.placed && destination >>> 28 !== (this.address + 4) >>> 28) {
      throw new Mistake(
        target.span,
        `jump out of range: ${hex(destination)} is not in the text segment`,
      );
    }
    this.emit(mnemonic, [], destination >>> 2);
  }

  /** The number of `value`, which must lie between `least` and `most`. */
  bounded(value: Value, what: string, least: number, most: number): number {
    const { number, kind, span } = value;
    if ((this.placed || kind === 'constant') && (number < least || number > most)) {
      throw new Mistake(span, `${what} must be from ${least} to ${most}, not ${number}`);
    }
    return number;
  }

  loadValue(rd: number, value: Value): void {
    if (fitsSigned(value)) return this.emit('addiu', [rd, Reg.zero], value.number);
    if (fitsUnsigned(value)) return this.emit('ori', [rd, Reg.zero], value.number);
    this.emit('lui', [rd], value.number >>> 16);
    if (value.kind !== 'constant' || value.number & 0xffff) {
      // Not through $at, so that a program may keep a value there across li and la.
      this.emit('ori', [rd & 31, rd & 31], value.number);
    }
  }

  /** A register that holds `value`: `$zero` or `$at`. */
  inRegister(value: Value): number {
    if (isZero(value)) return Reg.zero;
    this.loadValue(Reg.at, value);
    return Reg.at;
  }

  loadAddress(rd: number, { offset, base }: Address): void {
    if (base === Reg.zero) this.loadValue(rd, offset);
    else if (fitsSigned(offset)) this.emit('addiu', [rd, base], offset.number);
    else this.emit('addu', [rd, this.inRegister(offset), base]);
  }

  /** A load or store at any address. */
  memory(mnemonic: string, rt: number, address: Address): void {
    refuseDevice(address);
    const { offset, base } = address;
    if (fitsSigned(offset)) return this.access(mnemonic, rt, offset.number, base);
    this.emit('lui', [Reg.at], highHalf(offset.number));
    if (base !== Reg.zero) this.emit('addu', [Reg.at, Reg.at, base]);
    this.access(mnemonic, rt, offset.number, Reg.at);
  }

  /**
   * An offset and base for several accesses, the last `reach` bytes further on, of which the first
   * may overwrite the register `loaded`.
   */
  nearby(address: Address, reach: number, loaded?: number): [offset: number, base: number] {
    refuseDevice(address);
    const { offset, base } = address;
    const fits =
      offset.kind === 'constant' && fitsSigned(offset) && fitsSigned(plus(offset, reach));
    if (fits && base !== loaded) return [offset.number, base];
    this.loadAddress(Reg.at, address);
    return [0, Reg.at];
  }

  private get address(): number {
    return this.start + 4 * this.words.length;
  }

  private destination({ number, span }: Value): number {
    if (this.placed && number % 4 !== 0) {
      throw new Mistake(span, `the target ${hex(number)} is not a multiple of 4`);
    }
    return number >>> 0;
  }

  private watchAt(mnemonic: string, registers: readonly number[]): void {
    const firstRead = READS_FIRST.test(mnemonic) ? 0 : 1;
    if (this.usedAt && registers.includes(WRITTEN_AT, firstRead)) this.lostAt = true;
    if (firstRead === 1 && registers[0] === Reg.at) this.usedAt = true;
  }
}
