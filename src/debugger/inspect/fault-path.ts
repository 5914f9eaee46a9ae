/** The latest fault, refill or trap for a bit, and how far along its steps it is. */
import type { SystemEvent } from '../../kernel/ground/events.js';
import type { Access } from '../../machine/exceptions.js';
import { frameOf } from '../../machine/page-table-format.js';
import type { Run } from '../run.js';
import {
  bitTrapProgress,
  faultProgress,
  handlerProgress,
  type Progress,
  refillProgress,
  type TrapName,
} from './stages.js';

export interface Stage {
  readonly title: string;
  readonly state: 'done' | 'current' | 'skipped' | 'ahead';
  /** A few words on how it went. */
  readonly detail: string;
}

export interface FaultPath {
  readonly name: TrapName;
  /** Missing before the first fault. A system call's fault says its access only as it ends. */
  readonly reference?: { readonly address: number; readonly access?: Access };
  /** Whether the fault is still being handled, or its instruction has yet to be tried again. */
  readonly active: boolean;
  /** Whether a TLB handler has done it all so far, with no help from the kernel. */
  readonly inHandler: boolean;
  /** The frame that its latest step dealt with. */
  readonly frame?: number;
  readonly stages: readonly Stage[];
}

type Load = SystemEvent & { type: 'refill' | 'rewrite' };

function isLoad(event: SystemEvent | undefined): event is Load {
  return (event?.type === 'refill' || event?.type === 'rewrite') && event.outcome !== 'fault';
}

function beginsTrap(event: SystemEvent): boolean {
  if (event.type === 'walk') return event.outcome === 'fault';
  return ['refill', 'vector', 'trap', 'locate'].includes(event.type);
}

/** The events of a process's latest trap, and whether the kernel has finished with it. */
function latestTrap(events: readonly SystemEvent[]): { steps: SystemEvent[]; over: boolean } {
  let steps: SystemEvent[] = [];
  let over = true;
  for (const event of events) {
    const last = steps.at(-1);
    if (over && beginsTrap(event)) [steps, over] = [[], false];
    // A refill that sets a bit is counted as a fault after its end.
    if (over && event.type === 'fault' && isLoad(last)) steps.push(event);
    if (over) continue;
    // A page that is fetched and then copied ends two faults, and only the second follows `map`.
    over =
      event.type === 'exit' || isLoad(event) || (event.type === 'fault' && last?.type === 'map');
    steps.push(event);
  }
  return { steps, over };
}

function progressOf({ subject, system }: Run, steps: readonly SystemEvent[]): Progress {
  const first = steps.at(0);
  const has = (type: SystemEvent['type']): boolean => steps.some((each) => each.type === type);
  if (first?.type === 'refill' && isLoad(first)) return refillProgress(first);
  const isHandedOver = steps.some((event) => 'outcome' in event && event.outcome === 'fault');
  if (first?.type === 'vector' && !isHandedOver) return handlerProgress(steps);
  // Until the kernel has looked, only the true permissions tell which it will be.
  const isAllowed =
    first && 'access' in first && subject.space.mappingAt(first.address)?.allows(first.access);
  const isForBit = !has('locate') && !has('exit') && (has('map') || isAllowed);
  return (isForBit ? bitTrapProgress : faultProgress)(steps, system.config);
}

export function faultPath(run: Run): FaultPath {
  const { pid } = run.subject;
  const { steps, over } = latestTrap(run.journal.last().filter((event) => event.pid === pid));
  const newest = run.journal.last(1).at(0);
  const isFresh = run.running ? !run.arriving : run.latestEvents.length > 0;
  const justOver = over && isFresh && newest?.type !== 'exit' && newest === steps.at(-1);
  const active = !run.ended && steps.length > 0 && (!over || justOver);
  const progress = progressOf(run, steps);
  const { name, titles, details, anyOrder } = progress;
  const first = steps.at(0);
  const load = steps.find(isLoad);
  // The built-in refill has no moment but the one before the retry.
  const isRetried = !justOver || (run.running !== undefined && load !== first);
  const retries = over && isRetried && details.has('trap') && (details.has('resume') || load);
  const current = retries ? 'retry' : progress.current;
  if (retries) details.set('retry', '');
  const keys = Object.keys(titles);
  const reached = anyOrder && !over ? 0 : keys.indexOf(current ?? '');
  const stages = keys.map((key, index): Stage => {
    const isPassed = index < (load ? keys.length - 1 : reached);
    const state = details.has(key) ? 'done' : isPassed ? 'skipped' : 'ahead';
    const detail = details.get(key) ?? '';
    return { title: titles[key], state: active && key === current ? 'current' : state, detail };
  });
  const access = steps.find((event) => 'access' in event)?.access;
  return {
    name,
    reference: first && 'address' in first ? { address: first.address >>> 0, access } : undefined,
    active,
    inHandler: 'load' in titles,
    frame: load ? frameOf(load.entryLo) : steps.findLast((event) => 'frame' in event)?.frame,
    stages,
  };
}
