/** What the sequence adds at each step, and what the finaliser multiplies by. */
export const [WEYL_STEP, FIRST_MIX, SECOND_MIX] = [0x9e3779b9, 0x85ebca6b, 0xc2b2ae35];

/** A small seeded generator: a Weyl sequence through MurmurHash3's finaliser. */
export class Random {
  state: number;

  /** Generators with one seed and different `stream` numbers are unrelated. */
  constructor(seed: number, stream = 0) {
    this.state = mix(mix(seed | 0) + Math.imul(stream, 0x632be5ab));
  }

  /** 32 random bits, as a signed integer. */
  int32(): number {
    this.state = (this.state + WEYL_STEP) | 0;
    return mix(this.state);
  }

  /** A number in [0, 1). */
  fraction(): number {
    return (this.int32() >>> 0) / 2 ** 32;
  }

  /** A whole number in [0, bound). */
  below(bound: number): number {
    return Math.floor(this.fraction() * bound);
  }
}

function mix(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), FIRST_MIX);
  bits = Math.imul(bits ^ (bits >>> 13), SECOND_MIX);
  return bits ^ (bits >>> 16);
}
