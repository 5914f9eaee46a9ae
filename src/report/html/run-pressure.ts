/** The section of a run's page that shows how hard memory was pressed, and when. */
import type { PageProfile } from '../../analysis/profile/pages.js';
import { formatNumber, plural } from '../../support/format.js';
import type { Report } from '../../system/report.js';
import { type Line, lineChart, type Point } from '../charts/lines.js';
import { type Frame, shortCount } from '../charts/render.js';
import { figure, type Html, paragraph, section } from './markup.js';

/** Rates are taken over this many columns, to smooth them, and working sets over this many. */
const RATE_COLUMNS = 4;
const WINDOW_COLUMNS = 8;

/** The x axis that these charts share with the map of pages. */
export function overTime(report: Report, { marks }: PageProfile): Pick<Frame, 'x' | 'markers'> {
  const max = Math.max(report.instructions, 1);
  const x = { name: 'Time (instructions retired)', min: 0, max, ragged: true, whole: true };
  return { x: max >= 1e6 ? { ...x, format: shortCount } : x, markers: marks };
}

/** Each stretch's count for every 1,000 instructions, as steps. */
function rate(report: Report, width: number, counts: Float64Array): Point[] {
  const span = width * RATE_COLUMNS;
  // A short last stretch would exaggerate its rate, so it joins the one before.
  const stretches = Math.max(1, Math.floor(report.instructions / span));
  const points = Array.from({ length: stretches }, (_, i): Point => {
    const isLast = i === stretches - 1;
    const part = counts.subarray(i * RATE_COLUMNS, isLast ? undefined : (i + 1) * RATE_COLUMNS);
    const instructions = isLast ? Math.max(1, report.instructions - i * span) : span;
    return [i * span, (1000 * part.reduce((a, b) => a + b, 0)) / instructions];
  });
  return [...points, [report.instructions, points[stretches - 1][1]]];
}

export function pressureSection(report: Report, profile: PageProfile): Html {
  const { width } = profile.columns;
  const { frames } = report.config;
  const draw = (title: string, name: string, lines: Line[], caption: string): Html => {
    const frame = {
      ...overTime(report, profile),
      title,
      titled: true,
      height: 190,
      y: { name, min: 0 },
    };
    return figure(lineChart({ ...frame, steps: true, lines }), caption);
  };
  const faults = [
    { name: 'Faults with no read', points: rate(report, width, profile.otherFaults) },
    { name: 'Major faults', points: rate(report, width, profile.majorFaults) },
  ];
  const sizes = profile.workingSets(WINDOW_COLUMNS, Math.ceil(report.instructions / width));
  const points = [...sizes, sizes.at(-1) ?? 0].map((size, i): Point => [
    Math.min(i * width, report.instructions),
    size,
  ]);
  const memory: Line = { name: 'Frames', points: points.map(([at]) => [at, frames]) };
  const sets = [
    { name: 'Working set', points },
    ...(frames <= 4 * Math.max(...sizes) ? [memory] : []),
  ];
  const scanned = [{ name: '', points: rate(report, width, profile.framesScanned) }];
  const hasTraps = report.faults.useBit + report.faults.dirtyBit > 0;
  const { handTurns } = report.policy;
  return section(
    'Faults, working set and the hand',
    draw(
      'Fault rate',
      'Faults / 1,000 instr.',
      faults,
      `Major faults wait for a disk read.${hasTraps ? ' Traps that only emulate a bit are left out.' : ''}`,
    ),
    draw(
      'Working set',
      'Pages',
      sets,
      `The pages referenced in the last ${plural(WINDOW_COLUMNS * width, 'instruction')}` +
        `${report.processes.length > 1 ? ', by any process' : ''}. Memory has ${plural(frames, 'frame')}.`,
    ),
    report.paging.framesScanned === 0
      ? paragraph('The policy never had to look for a victim.')
      : draw(
          'Hand speed',
          'Frames / 1,000 instr.',
          scanned,
          handTurns === undefined
            ? 'Frames looked at in the search for victims. This policy has no hand.'
            : `The speed of the hand, which made ${formatNumber(handTurns)} turns. ` +
                'A fast hand means that memory is too small.',
        ),
  );
}
