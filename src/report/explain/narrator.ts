import type { SystemEvent } from '../../kernel/ground/events.js';
import { FAULT_KINDS } from '../../kernel/ground/statistics.js';
import { PagewalkError } from '../../support/errors.js';
import { formatCount, hex, plural } from '../../support/format.js';
import { didYouMean, spelling } from '../../support/suggest.js';
import { placeOf } from '../../system/places.js';
import type { Config } from '../../system/settings/table.js';
import type { System } from '../../system/system.js';
import { clip, timeOf, FAULT_LABELS, placeName, statementOf, WIDTH, wrap } from '../run/labels.js';
import { printable } from '../tabular.js';
import { contextOf, type DescribeContext, describeEvent } from './describe.js';
import { effectOf } from './handler.js';
import { NOTICE_KINDS, type Story, StoryCollector } from './stories.js';

const CYCLES_WIDTH = 12;
const STEP_INDENT = CYCLES_WIDTH + 6;
const STATEMENT_WIDTH = 36;

type Test = (story: Story) => boolean;

const ofKind =
  (kind: Story['kind']): Test =>
  (story) =>
    story.kind === kind;

/** What an explanation can be narrowed to. */
const KINDS: Readonly<Record<string, Test>> = {
  ...Object.fromEntries(FAULT_KINDS.map((kind) => [FAULT_LABELS[kind], ofKind(kind)])),
  eviction: ({ steps }) => steps.some(({ type }) => type === 'evict'),
  'write-back': ({ steps }) => steps.some((step) => step.type === 'evict' && step.writeBack),
  cleaning: ({ steps }) => steps.some(({ type }) => type === 'clean'),
  prefetch: ({ steps }) => steps.some(({ type }) => type === 'prefetch'),
  'no-prefetch': ({ steps }) => steps.some(({ type }) => type === 'no-prefetch'),
  outrank: ({ steps }) => steps.some(({ type }) => type === 'outrank'),
  'tlb-miss': ofKind('tlbMiss'),
  daemon: ofKind('daemon'),
  process: ({ kind }) => kind === 'process' || kind === 'fatal',
  'working-set': ofKind('workingSet'),
};

const isUsual: Test = ({ kind }) => kind !== 'tlbMiss' && kind !== 'workingSet';

function kindNamed(typed: string): Test {
  const names = Object.keys(KINDS);
  const name = spelling(typed, names);
  if (name) return KINDS[name];
  throw new PagewalkError(
    'usage',
    `there is no kind ${JSON.stringify(typed)} to explain${didYouMean(typed, names) || `; the kinds are ${names.join(', ')}`}`,
  );
}

export interface ExplainOptions {
  /** Every fault and notice if left out. */
  readonly kinds?: readonly string[];
  /** Only stories in which the page with this address faults or is evicted. */
  readonly address?: number;
  readonly count: number;
}

function nameOf({ kind, steps: [first], fault }: Story): string {
  if (fault) return `Fault ${formatCount(fault.number)}, ${FAULT_LABELS[fault.kind]}`;
  if (kind === 'fatal') return 'A fatal fault';
  return first.type === 'walk' && first.outcome === 'set-dirty' ? 'Dirty bit' : 'TLB miss';
}

function title(story: Story, context: DescribeContext): string {
  const {
    kind,
    pid,
    steps: [first],
    fault,
  } = story;
  if (kind === 'daemon') return `The page-out daemon, in cycle ${formatCount(first.cycle)}`;
  const attempt = fault ?? ('pc' in first ? first : undefined);
  if (!attempt) return `${nameOf(story)}: a system call of process ${pid}`;
  const image = context.imageOf(pid);
  const place = image ? placeOf(image, attempt.pc, context.librariesOf(pid)) : { pc: attempt.pc };
  const verb = { fetch: 'fetches from', load: 'loads from', store: 'stores to' }[attempt.access];
  const line = printable(`  ${placeName(place)}  ${statementOf(place)}`).trimEnd();
  return `${nameOf(story)}: process ${pid} ${verb} ${hex(attempt.address)}\n${line}`;
}

/** A step costs the time since the step before. A miss, and a step that can come first, know their own. */
function cyclesOf({ steps }: Story, index: number, { cost }: Config): number {
  const step = steps[index];
  // A handler's lines have their own cycles, so its end has only what the kernel adds.
  if (step.type === 'vector') return 0;
  if (step.type === 'walk' || (step.type === 'refill' && !step.handler)) return step.cycles;
  if (step.type === 'trap') return cost.trapEntry;
  if (step.type === 'locate') return cost.fault;
  if (index > 0) return step.cycle - steps[index - 1].cycle;
  return step.type === 'victim' ? step.scanned * cost.scanFrame : 0;
}

/** One instruction of a handler in assembly: its cycles, its line, and what it changed. */
function handlerLine(
  step: SystemEvent & { type: 'handler' },
  { handler }: DescribeContext,
): string {
  const place = handler ? placeOf(handler, step.at) : { pc: step.at };
  const statement = clip(statementOf(place).replace(/^[\w.]+: /, ''), STATEMENT_WIDTH);
  const line = `:${place.source?.line ?? ''}`.padStart(STEP_INDENT - CYCLES_WIDTH + 2);
  return printable(
    `${formatCount(step.cycles).padStart(CYCLES_WIDTH)}${line} ${statement.padEnd(STATEMENT_WIDTH)} ${effectOf(step)}`,
  ).trimEnd();
}

function formatStory(story: Story, context: DescribeContext): string {
  const { config } = context;
  const { steps, fault, kind } = story;
  if (NOTICE_KINDS.includes(kind)) {
    return `${wrap(`Cycle ${formatCount(steps[0].cycle)}: ${describeEvent(steps[0], context)}`, WIDTH, 2)}\n\n`;
  }
  let number = 0;
  const lines = steps.map((step, index) => {
    if (step.type === 'handler') return handlerLine(step, context);
    const cycles = formatCount(cyclesOf(story, index, config));
    return `${cycles.padStart(CYCLES_WIDTH)}${`${++number}.`.padStart(5)} ${wrap(describeEvent(step, context), WIDTH, STEP_INDENT)}`;
  });
  const total =
    fault &&
    `${formatCount(fault.cycles).padStart(CYCLES_WIDTH)}      from trap to return: ${timeOf(context, fault.cycles)}\n`;
  return `${title(story, context)}\n${'cycles'.padStart(CYCLES_WIDTH)}\n${lines.join('\n')}\n${total ?? ''}\n`;
}

/**
 * Narrates a run's faults to `write` as they happen. Call the function that it returns when the
 * run is over.
 */
export function explain(
  system: System,
  options: ExplainOptions,
  write: (text: string) => void,
): () => void {
  const context = contextOf(system);
  const { pageSize } = system.config;
  const { address, count } = options;
  const kinds = options.kinds?.map(kindNamed) ?? [isUsual];
  const onPage = (step: SystemEvent): boolean =>
    address === undefined || ('address' in step && ((step.address ^ address) & -pageSize) === 0);
  let told = 0;
  const collector = new StoryCollector(pageSize, (story) => {
    if (told >= count || !kinds.some((test) => test(story)) || !story.steps.some(onPage)) return;
    write(formatStory(story, context));
    // Notices come free, unless they are what was asked for.
    if (!NOTICE_KINDS.includes(story.kind) || options.kinds) told++;
    if (told < count) return;
    stop();
    write(`Stopped after ${plural(count, 'explanation')}; --explain-count shows more.\n\n`);
  });
  const stop = system.onEvent((event) => collector.add(event));
  return () => {
    collector.flush();
    stop();
    if (told === 0 && count > 0)
      write('Nothing of that kind happened, so there is nothing to explain.\n\n');
  };
}
