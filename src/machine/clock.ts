/**
 * Simulated time, kept as the cycles spent on each activity so that the parts always add up.
 * The counts pass 2^32 within a few hundred faults; as doubles they are exact to 2^53.
 */
export class Clock {
  /** The latency of every fetch, load and store. */
  access = 0;
  /** What multiplies and divides add. */
  arithmetic = 0;
  /** Second-level TLB lookups, table walks and software refills. */
  translation = 0;
  kernel = 0;
  idle = 0;

  get now(): number {
    return this.access + this.arithmetic + this.translation + this.kernel + this.idle;
  }
}
