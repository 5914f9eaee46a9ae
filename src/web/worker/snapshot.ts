/** All that the page shows of one moment. Its size does not grow with the machine or the run. */
import type { Debugger } from '../../debugger/debugger.js';
import type { Stop } from '../../debugger/stops.js';
import type { Sight } from '../../debugger/final-states.js';
import {
  type CoprocessorRegister,
  exceptionRegisters,
  floatRegisters,
  usesDoubles,
} from '../../debugger/inspect/coprocessors.js';
import { type FaultPath, faultPath } from '../../debugger/inspect/fault-path.js';
import { modeServing, systemRegisters } from '../../debugger/inspect/handler.js';
import { cursorOf, nextReference, placeOf } from '../../debugger/inspect/memory.js';
import { policyView, type PolicyView } from '../../debugger/inspect/policy.js';
import { registerValues } from '../../debugger/inspect/tables.js';
import { translate, type Translation } from '../../debugger/inspect/translation.js';
import type { ConsolePiece } from '../../debugger/journal.js';
import type { Run } from '../../debugger/run.js';
import { REGISTER_NAMES } from '../../isa/registers.js';
import type { Access } from '../../machine/exceptions.js';
import { type BackingStore, backingStore } from './backing-store.js';
import { type ClockFace, clockFace } from './clock-face.js';
import { type Figures, figuresOf } from './figures.js';
import { inspect, type Inspection } from './inspection.js';
import { type MemoryDump, memoryDump, typedAddress } from './memory-dump.js';
import type { Place, Places } from './places.js';
import type { Crowd, Residency } from './residency.js';
import { type Scene, sceneOf } from './scene.js';
import { type Story, storyOf } from './story.js';
import type { View } from './view.js';

export type Activity =
  'paused' | 'starting' | 'playing' | 'stepping' | 'replaying' | 'recalling' | 'input';

/** What the session knows of a moment, and the debugger does not. */
interface Status {
  readonly activity: Activity;
  readonly stop: Stop['reason'];
  readonly inputEnded: boolean;
}

type RegisterValues = readonly (readonly [name: string, value: number])[];

/** What the page shows that may change while the machine stays at one moment. */
interface Surroundings extends Status {
  /** All that has been typed as input. */
  readonly input: readonly string[];
  readonly timeline: {
    readonly start: number;
    readonly end: number;
    readonly width: number;
    readonly major: Float64Array;
    readonly other: Float64Array;
  };
}

export type Snapshot = Picture & Surroundings;

export interface Picture extends Story {
  readonly position: number;
  /** The process that the actor acts for. Missing while there is only one. */
  readonly actorPid?: number;
  readonly crowd?: Crowd;
  /** The process in view. */
  readonly pid: number;
  readonly wasKilled: boolean;
  /** Whether it has ended, and is shown as it was just before. */
  readonly isFinal: boolean;
  readonly pc: number;
  /** Missing outside the workspace's files. */
  readonly place?: Place;
  /** By file, and then by line. */
  readonly lineFaults: readonly (ReadonlyMap<number, number> | undefined)[];
  readonly registers: RegisterValues;
  /** Those of coprocessors 0 and 1 that the program has a use for. */
  readonly exceptionRegisters: readonly CoprocessorRegister[];
  readonly floatRegisters: readonly CoprocessorRegister[];
  readonly usesDoubles: boolean;
  /** Of a TLB handler in assembly. */
  readonly handler?: {
    readonly isRunning: boolean;
    readonly registers: readonly CoprocessorRegister[];
  };
  /** The process beside it. */
  readonly beside?: { readonly pid: number; readonly registers: RegisterValues };
  readonly memory: MemoryDump;
  /** Missing for an address that the user typed, or that a system call uses. */
  readonly access?: Access;
  readonly addressProblem?: string;
  readonly translation: Translation;
  readonly path: FaultPath;
  readonly clock: ClockFace;
  readonly policy?: PolicyView;
  readonly backing: BackingStore;
  readonly inspection: Inspection;
  readonly figures: Figures;
  readonly console: readonly {
    readonly stream: ConsolePiece['stream'] | 'note';
    readonly text: string;
  }[];
  readonly warnings: readonly string[];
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

/** Neighbouring pieces of one stream are joined, since a character may be split between them. */
function consoleOf({ journal }: Run): Snapshot['console'] {
  const parts: { stream: ConsolePiece['stream'] | 'note'; text: string }[] = [];
  const decoder = new TextDecoder();
  if (journal.consoleCut) parts.push({ stream: 'note', text: 'Earlier output is not shown.' });
  for (const { stream, bytes } of journal.console) {
    if (parts.at(-1)?.stream !== stream) parts.push({ stream, text: '' });
    parts[parts.length - 1].text += decoder.decode(bytes, { stream: true });
  }
  return parts;
}

function addressInView(
  { run, sight }: Scene,
  path: FaultPath,
  typed = '',
): { address: number; access?: Access; addressProblem?: string } {
  const { kernel, process, isFinal } = sight;
  const { address, problem } = typedAddress(sight, typed);
  if (address !== undefined) return { address };
  const isFaulting = path.active && process === run.subject;
  const current = (isFaulting && path.reference) || nextReference(kernel, process);
  // A return from main goes to an address that is in no region, and is no mistake.
  if (isFinal && !process.termination?.kill && !process.space.regionAt(current.address))
    return { address: process.program.image.entry, addressProblem: problem };
  return { ...current, addressProblem: problem };
}

/** Its own two registers, and then coprocessor 0. */
function handlerState({ kernel }: Sight): Picture['handler'] {
  if (!kernel.handler) return undefined;
  const { registers } = kernel.handler.mode.cpu;
  const own = ['k0', 'k1'].map((name) => ({
    name: `$${name}`,
    bits: registers[REGISTER_NAMES.indexOf(name)],
    meaning: '',
  }));
  return { isRunning: !!modeServing(kernel), registers: [...own, ...systemRegisters(kernel)] };
}

/** The line that the process is at, or that a slip of its handler is on. */
function placeInView({ debug, places, handlerPlaces }: Loading, sight: Sight): Place | undefined {
  const { kernel, process } = sight;
  const slip = handlerPlaces?.named(debug.run.failure?.message ?? '');
  const mode = modeServing(kernel, process);
  if (slip || mode) return slip ?? handlerPlaces?.at(cursorOf(kernel, process));
  return process.program.image === debug.image ? places.at(placeOf(kernel, process)) : undefined;
}

/** What the session keeps of one program. */
export interface Loading {
  readonly debug: Debugger;
  readonly places: Places;
  readonly handlerPlaces?: Places;
  readonly residency: Residency;
}

export function surroundingsOf({ timeline, start, input }: Debugger, status: Status): Surroundings {
  const { end, width, major, other } = timeline;
  return {
    ...status,
    input: input.map((piece) => new TextDecoder().decode(piece)),
    timeline: { start, end, width, major, other },
  };
}

export function takePicture(loading: Loading, view: View): Picture {
  const { debug, places, residency } = loading;
  const { run, start } = debug;
  const scene = sceneOf(debug, view);
  const { machine, sight, beside } = scene;
  const { kernel, process } = sight;
  const report = run.system.report();
  const path = faultPath(run);
  const { address, access, addressProblem } = addressInView(scene, path, view.address);
  const translation = translate(kernel, process, address);
  const frame = kernel === machine ? translation.frame : undefined;
  const clock = clockFace(machine, process.pid, path.active ? path.frame : frame);
  return {
    position: run.position,
    ...storyOf(run, run.position === start, path, report),
    actorPid: run.kernel.processes.all.length > 1 ? run.subject.pid : undefined,
    crowd: residency.crowdAt(run, process.pid),
    pid: process.pid,
    wasKilled: process.termination?.kill !== undefined,
    isFinal: sight.isFinal,
    pc: cursorOf(kernel, process),
    place: placeInView(loading, sight),
    lineFaults: faultsByLine(run, places),
    registers: registerValues(kernel, process),
    exceptionRegisters: exceptionRegisters(process),
    handler: handlerState(sight),
    floatRegisters: floatRegisters(kernel, process),
    usesDoubles: usesDoubles(process.program.image),
    beside: beside && {
      pid: beside.process.pid,
      registers: registerValues(beside.kernel, beside.process),
    },
    memory: memoryDump(sight, view.memory),
    access,
    addressProblem,
    translation,
    path,
    clock,
    policy: policyView(machine, process.pid),
    backing: backingStore(machine),
    inspection: inspect(scene, view, translation, clock.focus ?? clock.hands.at(0)),
    figures: figuresOf(report),
    console: consoleOf(run),
    warnings: report.warnings,
  };
}
