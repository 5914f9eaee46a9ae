import { varies } from '../../analysis/sweep/plan.js';
import type { Sweep } from '../../analysis/sweep/rows.js';
import { formatCount, plural } from '../../support/format.js';
import type { Config } from '../../system/settings/table.js';
import { sweepChart } from '../sweep/chart.js';
import { chartObstacle } from '../sweep/layout.js';
import type { Metric } from '../sweep/metrics.js';
import { sweepRows, variedNames } from '../sweep/table.js';
import { type Content, figure, paragraph, section, table } from './markup.js';
import { page } from './page.js';
import { reproduceSection } from './settings.js';

const MOST_ROWS = 1000;

export interface SweepPage extends Sweep {
  readonly program: string;
  readonly metrics: readonly Metric[];
  readonly commandLine: string;
  /** Of any one run. */
  readonly config?: Config;
}

export function sweepPage(sweep: SweepPage): string {
  const { dimensions, rows, metrics } = sweep;
  const names = variedNames(dimensions);
  const unfinished = rows.filter(({ status }) => status !== 'ok').length;
  const shown = rows.slice(0, MOST_ROWS);
  const presetVaries = dimensions.some((each) => each.kind === 'preset' && varies(each));
  const memoryGiven = dimensions.some(({ kind }) => kind === 'memory');
  const framesVary = memoryGiven && (names.includes('memory') || names.includes('pageSize'));
  const varied = framesVary ? [...names, 'frames'] : names;
  return page(
    `A sweep of ${sweep.program}`,
    plural(rows.length, 'run') + (names.length > 0 ? ` over ${names.join(', ')}` : ''),
    unfinished > 0 && paragraph(`${plural(unfinished, 'run')} did not finish; the table says why.`),
    charts(sweep),
    section(
      'Runs',
      table(sweepRows({ dimensions, rows: shown }, metrics), (i) =>
        shown[i].status === 'ok' ? '' : 'marked',
      ),
      rows.length > shown.length &&
        paragraph(`And ${formatCount(rows.length - shown.length)} more; --csv gives them all.`),
    ),
    reproduceSection(sweep.commandLine, presetVaries ? undefined : sweep.config, varied),
  );
}

function charts(sweep: SweepPage): Content {
  const obstacle = chartObstacle(sweep.dimensions);
  if (obstacle) return paragraph(`Nothing is drawn: ${obstacle}.`);
  return sweep.metrics
    .filter(({ key }) => sweep.rows.some(({ figures }) => figures[key] > 0))
    .map((metric) => section(metric.name, figure(sweepChart(sweep, metric))));
}
