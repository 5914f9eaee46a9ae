import { barChart } from '../../report/charts/bars.js';
import { formatTime } from '../../support/format.js';
import type { Figures, TimePart } from './figures.js';

/** The page's bars of time as an SVG file, a bar for each run. */
export function timeChart({
  runs,
  parts,
}: {
  runs: readonly (readonly [name: string, figures: Figures])[];
  parts: readonly TimePart[];
}): string {
  return barChart({
    title: 'Where the time went',
    titled: true,
    height: 80 + 44 * runs.length,
    x: { name: 'Simulated time', format: formatTime },
    y: { name: '', categories: runs.map(([name]) => name) },
    stacked: true,
    describe: formatTime,
    groups: parts.map((name) => ({
      name,
      values: runs.map(([, { cycles, nanosecondsPerCycle }]) => cycles[name] * nanosecondsPerCycle),
    })),
  });
}
