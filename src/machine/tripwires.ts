import { dataReference } from '../isa/decode.js';

/** The addresses whose bits under `mask` are `bits`. */
export interface AddressPattern {
  readonly mask: number;
  readonly bits: number;
}

/**
 * A debugger's aid, like a real CPU's breakpoint and watch registers: places where the engine stops
 * by itself, so that it need not be stepped. To stop changes no count.
 */
export class Tripwires {
  constructor(
    /** It stops on arriving at one of these, which are signed as `Cpu.pc` is. */
    readonly code: ReadonlySet<number>,
    /** It stops after a store that starts at one of these. */
    readonly stores: readonly AddressPattern[],
  ) {}

  static join(all: readonly Tripwires[]): Tripwires {
    if (all.length === 1) return all[0];
    return new Tripwires(
      new Set(all.flatMap(({ code }) => [...code])),
      all.flatMap(({ stores }) => stores),
    );
  }

  equals(other: Tripwires | undefined): boolean {
    const key = ({ code, stores }: Tripwires): string => JSON.stringify([[...code], stores]);
    return other !== undefined && (other === this || key(other) === key(this));
  }

  /** Whether the instruction `word`, which is about to run, is such a store. */
  catches(word: number, registers: Int32Array): boolean {
    const reference = this.stores.length > 0 ? dataReference(word, registers) : undefined;
    if (reference?.access !== 'store') return false;
    return this.stores.some(({ mask, bits }) => (reference.address & mask) === bits);
  }
}
