export const COLUMNS = 256;

type Series = Float64Array | Uint8Array;

/**
 * Cuts a run of unknown length into equal columns. When time outgrows them, neighbours merge and
 * the width doubles, so a run of any length fills between half and all of the columns.
 */
export class Columns {
  width = 1;
  private readonly sums: Float64Array[] = [];
  private readonly flagSets: Uint8Array[] = [];

  /** A new series whose columns add up when they merge. */
  newSums(): Float64Array {
    return this.sums[this.sums.push(new Float64Array(COLUMNS)) - 1];
  }

  /** A new series of bits, which stay set when columns merge. */
  newFlags(): Uint8Array {
    return this.flagSets[this.flagSets.push(new Uint8Array(COLUMNS)) - 1];
  }

  /** The column of a moment. */
  at(time: number): number {
    while (time >= this.width * COLUMNS) {
      this.width *= 2;
      for (const series of this.sums) halve(series, (a, b) => a + b);
      for (const series of this.flagSets) halve(series, (a, b) => a | b);
    }
    return Math.floor(time / this.width);
  }

  /** Adds to each column the part of an interval that lies in it. */
  addInterval(series: Float64Array, start: number, end: number): void {
    const last = this.at(end);
    for (let column = this.at(start); column <= last; column++) {
      const from = Math.max(start, column * this.width);
      series[column] += Math.min(end, (column + 1) * this.width) - from;
    }
  }
}

function halve(series: Series, merge: (a: number, b: number) => number): void {
  for (let i = 0; i < COLUMNS / 2; i++) series[i] = merge(series[2 * i], series[2 * i + 1]);
  series.fill(0, COLUMNS / 2);
}
