import type { RunProfile } from '../../analysis/profile/profile.js';
import {
  formatCount,
  formatPercent,
  formatSize,
  formatTime,
  plural,
} from '../../support/format.js';
import type { PhaseReport, ProcessReport, Report } from '../../system/report.js';
import { endingMessages } from '../run/endings.js';
import { countLines } from '../run/counts.js';
import { timeOf, clip } from '../run/labels.js';
import { regionRows } from '../run/regions.js';
import { slowdownText, whyNoSlowdown } from '../run/slowdown.js';
import { verdict } from '../run/verdict.js';
import { type Content, facts, markup, paragraph, section, table } from './markup.js';
import { page } from './page.js';
import { pageMapSection, referencesSection } from './run-map.js';
import { pressureSection } from './run-pressure.js';
import { handlerSection, sourceSection } from './run-source.js';
import { faultCostSection, timeSection } from './run-time.js';
import { timelineSection } from './run-timeline.js';
import { reproduceSection } from './settings.js';

const MOST_ROWS = 64;
const LONGEST_OUTPUT = 2000;

export function runPage(report: Report, profile: RunProfile, commandLine: string): string {
  const { config, policy, processes } = report;
  const machine = [
    ...(processes.length > 1 ? [plural(processes.length, 'process', 'processes')] : []),
    `${plural(config.frames, 'frame')} of ${formatSize(config.pageSize)}`,
    `${policy.name}${policy.yardstick ? ' (a yardstick that no real hardware supports)' : ''}`,
    `${config.mmu} MMU${report.tracking === config.mmu ? '' : ` with ${report.tracking}`}`,
  ];
  const slowdown = slowdownText(report);
  const hasPages = profile.pages.pages().length > 0;
  return page(
    `A run of ${processes[0].name}`,
    machine.join(', '),
    facts('headline', [
      ['Simulated time', timeOf(report, report.cycles.total)],
      ['Instructions', formatCount(report.instructions)],
      ['Major faults', formatCount(report.faults.major)],
      ['Effective access', formatTime(report.effectiveAccessNs)],
      ...(slowdown ? [['Paging slowdown', slowdown]] : []),
      ['CPU utilisation', formatPercent(report.cpuUtilization)],
    ]),
    paragraph(verdict(report)),
    !slowdown && paragraph(`No slowdown is given, because ${whyNoSlowdown(report)}.`),
    [...endingMessages(report), ...report.warnings].map(
      (message) => markup`<pre class="marked">${message}</pre>`,
    ),
    report.cycles.total > 0 && timeSection(report),
    hasPages && timelineSection(report, profile.timeline),
    hasPages && [pageMapSection(report, profile.pages), pressureSection(report, profile.pages)],
    faultCostSection(report, profile),
    hasPages && referencesSection(report, profile.pages),
    regionSection(report),
    countsSection(report),
    processSection(report),
    phaseSection(report),
    sourceSection(profile.instructions),
    handlerSection(profile.instructions),
    outputSection(processes[0]),
    reproduceSection(commandLine, config),
  );
}

function firstRows<T>(heading: string[], items: readonly T[], row: (item: T) => string[]): Content {
  const more = items.length - MOST_ROWS;
  return [
    table([heading, ...items.slice(0, MOST_ROWS).map(row)]),
    more > 0 && paragraph(`And ${formatCount(more)} more; --json lists them all.`),
  ];
}

function regionSection(report: Report): Content {
  const [heading, ...rows] = regionRows(report);
  return (
    rows.length > 0 &&
    section(
      'Faults by region',
      firstRows(heading, rows, (row) => row),
    )
  );
}

function countsSection(report: Report): Content {
  return section('Counts', table([['Of', 'The run'], ...countLines(report)]));
}

function ending({ status, exitCode, kill }: ProcessReport): string {
  if (kill) return `killed: ${kill.cause}`;
  return status === 'exited' ? `exited with ${exitCode}` : 'stopped';
}

function processSection(report: Report): Content {
  const heading = [
    'pid',
    'Program',
    'Instructions',
    'Major faults',
    'CPU time',
    'In faults',
    'Slowdown',
    'End',
  ];
  const row = (process: ProcessReport): string[] => [
    String(process.pid),
    process.name,
    ...[process.instructions, process.faults.major].map(formatCount),
    ...[process.cpuCycles, process.faultCycles].map((cycles) => timeOf(report, cycles)),
    slowdownText(report, process) ?? '-',
    ending(process),
  ];
  return section('Processes', firstRows(heading, report.processes, row));
}

function phaseSection(report: Report): Content {
  const heading = [
    'Phase',
    'Time',
    'Share',
    'Instructions',
    'Major faults',
    'Zero-fill',
    'Write-backs',
    'TLB misses',
  ];
  const row = ({
    name,
    cycles,
    instructions,
    faults,
    writeBacks,
    tlbMisses,
  }: PhaseReport): string[] => [
    name,
    timeOf(report, cycles),
    formatPercent(cycles / (report.cycles.total || 1)),
    ...[instructions, faults.major, faults.zeroFill, writeBacks, tlbMisses].map(formatCount),
  ];
  const categories = ['Phase', 'Execute', 'Memory', 'Translation', 'Kernel', 'Idle'];
  const times = ({ name, categories: parts }: PhaseReport): string[] => [
    name,
    ...Object.values({ ...parts }).map((cycles) => timeOf(report, cycles)),
  ];
  const { phases } = report;
  return (
    phases.length > 0 &&
    section('Phases', firstRows(heading, phases, row), firstRows(categories, phases, times))
  );
}

function outputSection({ output, pid }: ProcessReport): Content {
  return (
    output !== '' &&
    section(`Output of process ${pid}`, markup`<pre>${clip(output, LONGEST_OUTPUT)}</pre>`)
  );
}
