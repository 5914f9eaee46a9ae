/** All that the page shows of one moment. Its size does not grow with the machine or the run. */
import type { Debugger, Stop } from '../../debugger/debugger.js';
import { type FaultPath, faultPath } from '../../debugger/inspect/fault-path.js';
import { nextReference, peekWord, placeOf } from '../../debugger/inspect/memory.js';
import { diskTable, registerValues, swapTable, type Table } from '../../debugger/inspect/tables.js';
import { translate, type Translation } from '../../debugger/inspect/translation.js';
import type { ConsolePiece } from '../../debugger/journal.js';
import { describeEnd, describeMoment } from '../../debugger/narrate.js';
import type { Run } from '../../debugger/run.js';
import { disassemble } from '../../isa/disassemble.js';
import type { Access } from '../../machine/exceptions.js';
import { verdict } from '../../report/run/verdict.js';
import type { Report } from '../../system/report.js';
import { type ClockFace, clockFace } from './clock-face.js';
import { type Figures, figuresOf } from './figures.js';
import { inspect, type Inspection } from './inspection.js';
import { type MemoryDump, memoryDump, typedAddress } from './memory-dump.js';
import type { Place, Places } from './places.js';
import type { View } from './view.js';

/** Of swap slots and of disk requests: how many are sent, and about how many fit on a line. */
const MOST_CHIPS = 48;
const CHIPS_IN_VIEW = 3;

export type Activity = 'paused' | 'starting' | 'playing' | 'stepping' | 'replaying' | 'input';

/** What the session knows of a moment, and the debugger does not. */
interface Status {
  readonly activity: Activity;
  readonly stop: Stop['reason'];
  readonly inputEnded: boolean;
}

export interface Snapshot extends Status {
  readonly position: number;
  readonly timeline: {
    readonly start: number;
    readonly end: number;
    readonly width: number;
    readonly major: Float64Array;
    readonly other: Float64Array;
  };
  /** Who has just acted, or is about to. */
  readonly actor: 'program' | 'hardware' | 'kernel' | 'disk' | 'ended';
  /** Missing while there is only one process. */
  readonly pid?: number;
  readonly sentences: readonly string[];
  readonly instruction: string;
  /** Whether that instruction has trapped, and is to be tried again. */
  readonly isRetry: boolean;
  /** Whether the process in view was killed. */
  readonly wasKilled: boolean;
  /** All that has been typed as input. */
  readonly input: readonly string[];
  readonly pc: number;
  /** Missing outside the workspace's files. */
  readonly place?: Place;
  /** By file, and then by line. */
  readonly lineFaults: readonly (ReadonlyMap<number, number> | undefined)[];
  readonly registers: readonly (readonly [name: string, value: number])[];
  readonly memory: MemoryDump;
  /** Missing for an address that the user typed, or that a system call uses. */
  readonly access?: Access;
  readonly addressProblem?: string;
  readonly translation: Translation;
  readonly path: FaultPath;
  readonly clock: ClockFace;
  readonly swap: Table;
  readonly disk: Table;
  readonly inspection: Inspection;
  readonly figures: Figures;
  readonly console: readonly {
    readonly stream: ConsolePiece['stream'] | 'note';
    readonly text: string;
  }[];
}

function faultsByLine({ kernel }: Run, places: Places): Map<number, number>[] {
  const files: Map<number, number>[] = [];
  for (const [pc, { faults }] of kernel.processes.byPid(1).program.faultSites) {
    const place = places.at(pc);
    if (!place) continue;
    const lines = (files[place.file] ??= new Map());
    lines.set(place.line, (lines.get(place.line) ?? 0) + faults);
  }
  return files;
}

/** Once swap outgrows its line, the line starts at the slot that was last dealt with. */
function firstSlotShown({ kernel, journal }: Run): number {
  if (kernel.swap.inUse <= CHIPS_IN_VIEW) return 0;
  const slots = journal
    .last(256)
    .flatMap((event) => (event.type === 'locate' || event.type === 'evict' ? event.slot : []));
  return slots.findLast((slot) => slot >= 0) ?? 0;
}

/** The editor shows the line that a process died on, so only the start of its message is needed. */
function closingWords(run: Run, report: Report): string[] {
  const endings = describeEnd(run).map((text) =>
    text
      .split('\n')[0]
      .replace(/^pagewalk: /, '')
      .replace(/\.?$/, '.'),
  );
  return endings.length > 1 || run.failure ? endings : [...endings, verdict(report)];
}

function actorOf(run: Run): Snapshot['actor'] {
  const type = run.latestEvents.at(-1)?.type;
  if (run.ended) return 'ended';
  if (run.running) return 'program';
  return type === 'walk' ? 'hardware' : type === 'disk-interrupt' ? 'disk' : 'kernel';
}

/** Neighbouring pieces of one stream are joined, since a character may be split between them. */
function consoleOf({ journal }: Run, warnings: readonly string[]): Snapshot['console'] {
  const parts: { stream: ConsolePiece['stream'] | 'note'; text: string }[] = [];
  const decoder = new TextDecoder();
  if (journal.consoleCut) parts.push({ stream: 'note', text: 'Earlier output is not shown.' });
  for (const { stream, bytes } of journal.console) {
    if (parts.at(-1)?.stream !== stream) parts.push({ stream, text: '' });
    parts[parts.length - 1].text += decoder.decode(bytes, { stream: true });
  }
  return [...parts, ...warnings.map((text) => ({ stream: 'note' as const, text }))];
}

function addressInView(
  run: Run,
  path: FaultPath,
  typed = '',
): { address: number; access?: Access; addressProblem?: string } {
  const current = (path.active && path.reference) || nextReference(run.kernel, run.subject);
  const { address, problem } = typedAddress(run, typed);
  return address === undefined ? { ...current, addressProblem: problem } : { address };
}

export function takeSnapshot(
  debug: Debugger,
  places: Places,
  view: View,
  status: Status,
): Snapshot {
  const { run, timeline, start } = debug;
  const { kernel, subject } = run;
  const { image } = subject.program;
  const report = run.system.report();
  const path = faultPath(run);
  const pc = placeOf(kernel, subject);
  const { address, access, addressProblem } = addressInView(run, path, view.address);
  const translation = translate(kernel, subject, address);
  const clock = clockFace(kernel, path.active ? path.frame : translation.frame);
  const told = run.position === start ? [] : describeMoment(run);
  return {
    ...status,
    position: run.position,
    timeline: {
      start,
      end: timeline.end,
      width: timeline.width,
      major: timeline.major,
      other: timeline.other,
    },
    actor: actorOf(run),
    pid: kernel.processes.all.length > 1 ? subject.pid : undefined,
    sentences: run.ended ? closingWords(run, report) : told,
    instruction: disassemble(peekWord(kernel, subject, pc) ?? 0, pc, image),
    isRetry: !run.arriving,
    wasKilled: subject.termination?.kill !== undefined,
    input: debug.input.map((piece) => new TextDecoder().decode(piece)),
    pc,
    place: image === debug.image ? places.at(pc) : undefined,
    lineFaults: faultsByLine(run, places),
    registers: registerValues(kernel, subject),
    memory: memoryDump(run, view.memory),
    access,
    addressProblem,
    translation,
    path,
    clock,
    swap: swapTable(kernel, { first: firstSlotShown(run), count: MOST_CHIPS }),
    disk: diskTable(kernel, { first: 0, count: MOST_CHIPS }),
    inspection: inspect(run, view, translation, clock.focus ?? clock.hands.at(0)),
    figures: figuresOf(report),
    console: consoleOf(run, report.warnings),
  };
}
