/** One plain sentence or two for each kind of event. */
import { type Image, symbolAt } from '../../isa/image.js';
import type { EventType, PageName, SystemEvent } from '../../kernel/ground/events.js';
import { directoryIndex, frameOf, Pte, tableIndex } from '../../machine/page-table-format.js';
import { EntryLo } from '../../machine/software-mmu.js';
import { formatCount, hex, plural } from '../../support/format.js';
import type { Config } from '../../system/settings/table.js';
import type { Library } from '../../kernel/records/program.js';
import type { System } from '../../system/system.js';
import { FAULT_LABELS, timeOf } from '../run/labels.js';
import { printable } from '../tabular.js';
import { describeHandlerEnd, describeHandlerStep, describeVector } from './handler.js';

export interface DescribeContext {
  readonly config: Config;
  imageOf(pid: number): Image | undefined;
  librariesOf(pid: number): readonly Library[] | undefined;
  /** The TLB handler, if it is in assembly. */
  readonly handler?: Image;
}

export function contextOf(system: System): DescribeContext {
  return {
    config: system.config,
    imageOf: (pid) => system.kernel.processes.all[pid - 1]?.program.image,
    librariesOf: (pid) => system.kernel.processes.all[pid - 1]?.program.libraries,
    handler: system.kernel.handler?.mode.image,
  };
}

type EventOf<T extends EventType> = Extract<SystemEvent, { type: T }>;

const ENTRY_FLAGS = ['present', 'writable', 'accessed', 'dirty'] as const;
const FRAMES_LISTED = 8;

/** `0x00003067 (frame 3, present, writable, accessed, dirty)` */
export function describeEntry(entry: number): string {
  if (entry & Pte.swapped) return `${hex(entry)} (in swap slot ${frameOf(entry)})`;
  if (!(entry & (Pte.present | Pte.resident))) return `${hex(entry)} (empty)`;
  const flags: string[] = ENTRY_FLAGS.filter((name) => entry & Pte[name]);
  if (!(entry & Pte.present)) flags.unshift('resident but invalid');
  if (!(entry & Pte.writable)) flags.splice(1, 0, 'read-only');
  return `${hex(entry)} (frame ${frameOf(entry)}, ${flags.join(', ')})`;
}

/** `page 0x10010000 (table)` */
export function describePage(context: DescribeContext, pid: number, address: number): string {
  const start = (address & -context.config.pageSize) >>> 0;
  const image = context.imageOf(pid);
  const symbol = image && symbolAt(image, start);
  return `page ${hex(start)}${symbol ? ` (${symbol})` : ''}`;
}

function victimName(
  context: DescribeContext,
  { pid, owner, address }: PageName & { pid: number },
): string {
  if (owner === 0) return 'a page that no process maps';
  return `${describePage(context, owner, address)}${owner === pid ? '' : ` of process ${owner}`}`;
}

function listFrames(frames: readonly number[], total = frames.length): string {
  const more = total > FRAMES_LISTED ? ` and ${formatCount(total - FRAMES_LISTED)} more` : '';
  return `${total === 1 ? 'frame' : 'frames'} ${frames.slice(0, FRAMES_LISTED).join(', ')}${more}`;
}

function walk(
  { address, access, outcome, entry }: EventOf<'walk'>,
  { config }: DescribeContext,
): string {
  const path = `directory entry ${directoryIndex(address)}, table entry ${tableIndex(address, Math.log2(config.pageSize))}`;
  switch (outcome) {
    case 'second-level':
      return `TLB miss on ${hex(address)}. The second-level TLB has its entry, so there is no walk.`;
    case 'walk':
      return `TLB miss on ${hex(address)}. The hardware walks to ${path}, and loads the TLB from ${describeEntry(entry)}. The ${access} goes ahead.`;
    case 'set-dirty':
      return `The store to ${hex(address)} hits a TLB entry that is clean. With no trap, the hardware walks the table to set the dirty bit: ${describeEntry(entry)}.`;
    case 'fault':
      return `TLB miss on ${hex(address)}. The hardware walks to ${path}, and finds ${describeEntry(entry)}, which does not allow the ${access}.`;
  }
}

function refill(event: EventOf<'refill'>): string {
  if (event.handler) return describeHandlerEnd(event);
  const { address, access, outcome, entryHi, entryLo, slot } = event;
  const store = access === 'store';
  const trap = `${store ? 'Write' : 'Read'} miss on ${hex(address)}: ${store ? 'TLBS' : 'TLBL'} traps to the refill handler, which walks the table`;
  if (outcome === 'fault') return `${trap} and finds no entry that allows the ${access}.`;
  const marks =
    outcome === 'first-use'
      ? 'The use bit was clear; it marks the page used'
      : 'It marks the page used';
  const permission = entryLo & EntryLo.dirty ? 'writable' : 'read-only';
  return `${trap}. ${marks}${store ? ' and dirty' : ''}, and loads TLB slot ${slot} ${permission}: EntryHi ${hex(entryHi)}, EntryLo ${hex(entryLo)}.`;
}

/** What was wrong with the access, and what the page table had to say about it. */
function refusal({ exception, address, access, entry }: EventOf<'trap'>, onMips: boolean): string {
  const table = describeEntry(entry);
  const store = `the store to ${hex(address)}`;
  if (exception === 'Mod' && onMips && entry & Pte.writable)
    return `${store} hits a TLB entry that the kernel loaded read-only, to hear of the first store. The table's entry allows it: ${table}`;
  if (exception === 'Mod' && onMips)
    return `${store} hits a TLB entry that is read-only. So is the table's: ${table}`;
  // A store that misses the TLB is no Mod, even if all that its entry lacks is write permission.
  const readOnly = access === 'store' && (entry & (Pte.present | Pte.writable)) === Pte.present;
  if (exception === 'Mod' || readOnly)
    return `${store} meets an entry that is present but read-only. The table has ${table}`;
  return `the ${access} at ${hex(address)} has no valid entry. The table has ${table}`;
}

function trap(event: EventOf<'trap'>, { config, handler }: DescribeContext): string {
  const { exception, epc, pc, cause } = event;
  const onMips = config.mmu === 'mips';
  const restart =
    epc === pc ? '' : ` It is in a delay slot, so it will restart at its branch, ${hex(epc)}.`;
  const name = onMips
    ? `${exception} goes to the ${handler ? 'kernel' : 'general handler'} (Cause ${hex(cause)}, EPC ${hex(epc)})`
    : 'Page fault, which traps to the kernel';
  return `${name}: ${refusal(event, onMips)}.${restart}`;
}

function locate(
  { pid, address, source, slot, file, offset }: EventOf<'locate'>,
  context: DescribeContext,
): string {
  const places = {
    zeros: 'has no contents yet, so it starts as zeros',
    executable: `is in the executable ${file}, at offset ${hex(offset, 1)}`,
    file: `is in the file ${file}, at offset ${hex(offset, 1)}`,
    swap: `is in swap slot ${slot}`,
    memory: 'is already in memory',
    pool: "is still in the daemon's pool, and comes back with no I/O",
    reading: 'is already being read, so this fault shares that read',
    writing: 'is being written out, so this fault waits for that to end',
  };
  return `The kernel finds that ${describePage(context, pid, address)} ${places[source]}.`;
}

function victim(event: EventOf<'victim'>, context: DescribeContext): string {
  const { frame, dirty, scanned, handBefore, handAfter, cleared, clearedFrames } = event;
  const choice = `frame ${frame}, which holds ${victimName(context, event)} and is ${dirty ? 'dirty' : 'clean'}`;
  const clears =
    cleared > 0 ? `, clearing the use bit of ${listFrames(clearedFrames, cleared)}` : '';
  if (handBefore < 0)
    return `The policy looks at ${plural(scanned, 'frame')}${clears}. Its victim is ${choice}.`;
  return `The hand starts at frame ${handBefore}, looks at ${plural(scanned, 'frame')}${clears}, and stops at ${handAfter}. The victim is ${choice}.`;
}

function evict(event: EventOf<'evict'>): string {
  const { mappings, entryBefore, entryAfter, writeBack, slot } = event;
  const others =
    mappings > 1 ? ` The same is done for its ${plural(mappings - 1, 'other mapping')}.` : '';
  const entries =
    mappings > 0
      ? `The victim's entry goes from ${describeEntry(entryBefore)} to ${describeEntry(entryAfter)}, and leaves the TLB.${others} `
      : '';
  const fate = writeBack
    ? `It must be written to ${slot >= 0 ? `swap slot ${slot}` : 'its file'}.`
    : 'It is clean, so it needs no write.';
  return entries + fate;
}

function map({
  entryBefore,
  entryAfter,
  used,
  dirty,
  tlbSlot,
  tlbWritable,
}: EventOf<'map'>): string {
  const entry =
    entryBefore === entryAfter
      ? `The entry stays ${describeEntry(entryAfter)}.`
      : `The entry goes from ${describeEntry(entryBefore)} to ${describeEntry(entryAfter)}.`;
  const tlb =
    tlbSlot >= 0
      ? ` The kernel writes TLB slot ${tlbSlot}, ${tlbWritable ? 'writable' : 'read-only'}.`
      : '';
  return `The page is now ${used ? 'used' : 'unused'} and ${dirty ? 'dirty' : 'clean'}. ${entry}${tlb}`;
}

const SENTENCES: {
  readonly [T in EventType]: (event: EventOf<T>, context: DescribeContext) => string;
} = {
  walk,
  refill,
  vector: describeVector,
  handler: (event, { handler }) => describeHandlerStep(event, handler),
  rewrite: describeHandlerEnd,
  trap,
  locate,
  victim,
  evict,
  map,
  clean: ({ frame }) =>
    `The cleaning hand leaves frame ${frame} mapped, starts its write, and moves on.`,
  allocate: ({ frame, from }) =>
    `It takes frame ${frame}${{ free: ', which was free', pool: " from the daemon's pool", victim: ', now empty' }[from]}.`,
  'zero-fill': ({ frame }) => `It fills frame ${frame} with zeros.`,
  copy: ({ from, frame }) =>
    `The page is shared, so it copies ${from === frame ? 'its bytes, kept in a kernel buffer during the eviction,' : `frame ${from}`} to frame ${frame} for this process alone, and clears the old entry.`,
  prefetch: ({ pid, address, pages, after }, context) =>
    after === undefined
      ? `It reads ahead ${plural(pages, 'page')} in one request${address ? `, from ${describePage(context, pid, address)}` : ''}.`
      : `Last time, ${describePage(context, pid, address)} was wanted next after ${describePage(context, pid, after)}, so it will read that too, and not wait.`,
  'no-prefetch': ({ pid, address }, context) =>
    `It would prefetch ${address ? describePage(context, pid, address) : 'the next page'}, but no frame is free, and it evicts nothing for a guess.`,
  outrank: ({ pid, frame, priority, owner, ownerPriority }) =>
    `Frame ${frame} belongs to process ${owner}, whose priority of ${ownerPriority} is below process ${pid}'s ${priority}.`,
  'disk-request': ({ direction, block, frames, attempt, queued }) =>
    `It asks the disk${attempt > 1 ? ` again (try ${attempt})` : ''} to ${direction === 'read' ? `read block ${block} into ${listFrames(frames)}` : `write ${listFrames(frames)} to ${frames.length > 1 ? 'the blocks from' : 'block'} ${block}${frames.length > 1 ? ', neighbours that share one seek' : ''}`}${queued > 0 ? `, behind ${plural(queued, 'request')}` : ''}.`,
  'disk-interrupt': ({ direction, frames, failed, submitted, started, finished }, context) =>
    `The disk interrupts: ${failed ? `the ${direction} failed` : `DMA has ${direction === 'read' ? 'filled' : 'written out'} ${listFrames(frames)}`}, after ${timeOf(context, finished - started)}${started > submitted ? ` and ${timeOf(context, started - submitted)} in the queue` : ''}.`,
  fault: ({ pc, copyFollows, kind }, { handler }) =>
    copyFollows
      ? 'The page is in memory, but it is shared, so the same trap goes on to copy it.'
      : handler && (kind === 'useBit' || kind === 'dirtyBit')
        ? `That was a ${FAULT_LABELS[kind]} trap, and the instruction at ${hex(pc)} carries on.`
        : `The kernel is done, and the instruction at ${hex(pc)} carries on.`,
  daemon: ({ freeBefore, freeAfter }) =>
    `The daemon woke with ${plural(freeBefore, 'frame')} free, and sleeps with ${formatCount(freeAfter)}.`,
  'working-set': ({ pid, pages }) =>
    `Process ${pid} has a working set of ${plural(pages, 'page')}.`,
  suspend: ({ pid, demand }, { config }) =>
    `Load control suspends process ${pid}: the working sets come to ${plural(demand, 'page')}, in ${plural(config.frames, 'frame')}.`,
  resume: ({ pid, suspendedFor }, context) =>
    `Load control resumes process ${pid} after ${timeOf(context, suspendedFor)}.`,
  'out-of-memory': ({ victim: pid, pages }) =>
    `Memory and swap are full, so the kernel kills process ${pid}, the largest, which has ${plural(pages, 'page')}.`,
  start: ({ pid, name, parent }) =>
    parent
      ? `Process ${parent} forks process ${pid}, which shares all its pages.`
      : `Process ${pid} starts ${name}.`,
  run: ({ pid, switched }) =>
    switched ? `The kernel switches to process ${pid}.` : `Process ${pid} runs.`,
  stop: ({ pid, why }) =>
    `Process ${pid} ${{ sleep: 'sleeps, and the CPU goes to another or idles', preempt: 'has had its turn', suspend: 'leaves the CPU, suspended' }[why]}.`,
  exit: ({ pid, exitCode, killed }) =>
    `Process ${pid} ${killed ? 'is killed' : 'exits'} with ${exitCode}, and its memory is freed.`,
  mark: ({ name }) => `The phase "${name}" begins.`,
};

export function describeEvent(event: SystemEvent, context: DescribeContext): string {
  const sentence = SENTENCES[event.type] as (
    event: SystemEvent,
    context: DescribeContext,
  ) => string;
  return printable(sentence(event, context));
}
