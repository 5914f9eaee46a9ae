import { rises, type TraceReport, type TraceResult } from '../../analysis/trace/results.js';
import type { WorkingSetReport } from '../../analysis/trace/results.js';
import { formatCount, formatTime, plural } from '../../support/format.js';
import { barChart } from '../charts/bars.js';
import { lineChart, scaleAcross, scaleUp } from '../charts/lines.js';
import { byPolicy, workingSetPoints } from './summary.js';

const MEASURES = {
  faults: { name: 'Page faults', format: formatCount },
  writeBacks: { name: 'Write-backs', format: formatCount },
  effectiveAccessNs: { name: 'Effective access time', format: formatTime },
};

export function workingSetChart(workingSet: WorkingSetReport): string {
  const points = workingSetPoints(workingSet);
  return lineChart({
    title: `Working set of the last ${plural(workingSet.window, 'reference')}`,
    height: 260,
    x: { name: 'References so far', format: formatCount, whole: true },
    y: { name: 'Pages', format: formatCount, whole: true },
    lines: [{ name: '', points }],
  });
}

/** A curve for each policy; or, at a single size, a bar for each. */
export function traceChart(
  report: TraceReport,
  measure: keyof typeof MEASURES,
  titled = false,
): string {
  const { name, format } = MEASURES[measure];
  const curves = byPolicy(report);
  const sizes = [...curves.values()][0].map((result) => result.frames);
  const values = report.results.map((result) => result[measure]);
  if (sizes.length === 1) {
    return barChart({
      title: report.results.some((result) => result.meanResident !== undefined)
        ? name
        : `${name} with ${plural(sizes[0], 'frame')}`,
      titled,
      height: 70 + 30 * curves.size,
      x: { name, format, whole: true },
      y: { name: '', categories: [...curves.keys()] },
      groups: [{ name: '', values }],
      describe: format,
    });
  }
  const point = (result: TraceResult): [number, number] => [result.frames, result[measure]];
  const anomalies = rises(report.results);
  return lineChart({
    title: `${name} against memory size`,
    titled,
    height: 320,
    x: { name: 'Frames of memory', ...scaleAcross(sizes) },
    y: { name, format, ...scaleUp(values) },
    lines: [...curves].map(([policy, curve]) => ({ name: policy, points: curve.map(point) })),
    rings:
      measure === 'faults' ? { name: "Belady's anomaly", points: anomalies.map(point) } : undefined,
  });
}
