const MULTIPLIER = 0x5deece66dn;
const INCREMENT = 0xbn;

/** The generator that `java.util.Random` specifies, so that a seeded program prints what MARS does. */
export class JavaRandom {
  private constructor(private state: bigint) {}

  static seeded(seed: number): JavaRandom {
    return new JavaRandom(BigInt.asUintN(48, BigInt(seed) ^ MULTIPLIER));
  }

  copy(): JavaRandom {
    return new JavaRandom(this.state);
  }

  int32(): number {
    this.state = BigInt.asUintN(48, this.state * MULTIPLIER + INCREMENT);
    return Number(this.state >> 16n) | 0;
  }

  /** From 0 up to 1, with 24 random bits. */
  single(): number {
    return (this.int32() >>> 8) / 2 ** 24;
  }

  /** The same, with 53. */
  double(): number {
    return ((this.int32() >>> 6) * 2 ** 27 + (this.int32() >>> 5)) / 2 ** 53;
  }

  /** A number in [0, bound). Draws from the last, partial run of `bound` are thrown away. */
  below(bound: number): number {
    const span = 2 ** 31;
    if (span % bound === 0) return Math.floor((this.int32() >>> 1) / (span / bound));
    for (;;) {
      const draw = this.int32() >>> 1;
      if (draw < span - (span % bound)) return draw % bound;
    }
  }
}
