const BUCKETS = 1024;

/** How far any run has got, and where on the way its faults fell, in a fixed amount of memory. */
export class Timeline {
  /** The furthest position reached. */
  end = 0;
  /** The positions that each bucket covers. It doubles as the run grows. */
  width = 1;
  /** Faults that waited for the disk, and all others, by bucket. */
  readonly major = new Float64Array(BUCKETS);
  readonly other = new Float64Array(BUCKETS);
  private faults = 0;

  reach(position: number): void {
    if (position > this.end) this.end = position;
  }

  /** Notes a run's `ordinal`th fault, unless an earlier run did. */
  addFault(ordinal: number, position: number, major: boolean): void {
    if (ordinal <= this.faults) return;
    this.faults = ordinal;
    while (position >= this.width * BUCKETS) this.widen();
    (major ? this.major : this.other)[Math.floor(position / this.width)]++;
  }

  private widen(): void {
    this.width *= 2;
    for (const counts of [this.major, this.other]) {
      for (let i = 0; i < BUCKETS / 2; i++) counts[i] = counts[2 * i] + counts[2 * i + 1];
      counts.fill(0, BUCKETS / 2);
    }
  }
}
