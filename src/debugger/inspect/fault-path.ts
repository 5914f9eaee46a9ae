/** The steps that every fault may take, and how far along them the latest one is. */
import type { SystemEvent } from '../../kernel/ground/events.js';
import type { Access } from '../../machine/exceptions.js';
import { Pte } from '../../machine/page-table-format.js';
import { timeOf, FAULT_LABELS } from '../../report/run/labels.js';
import { plural } from '../../support/format.js';
import type { Config } from '../../system/settings/table.js';
import type { Run } from '../run.js';

const STAGES = {
  miss: 'TLB miss, no valid entry',
  trap: 'Trap to the kernel',
  locate: 'Locate the page',
  victim: 'Choose a victim',
  evict: 'Unmap the victim',
  write: 'Write it out',
  allocate: 'Take the frame',
  fill: 'Fill the frame',
  interrupt: 'Disk interrupts',
  map: 'Update the entry',
  resume: 'Return from the trap',
  retry: 'Retry the instruction',
} as const;

type StageName = keyof typeof STAGES;

export interface Stage {
  readonly title: string;
  readonly state: 'done' | 'current' | 'skipped' | 'ahead';
  /** A few words on how it went. */
  readonly detail: string;
}

export interface FaultPath {
  /** Missing before the first fault. A system call's fault says its access only as it ends. */
  readonly reference?: { readonly address: number; readonly access?: Access };
  /** Whether the fault is still being handled, or its instruction has yet to be tried again. */
  readonly active: boolean;
  /** The frame that its latest step dealt with. */
  readonly frame?: number;
  readonly stages: readonly Stage[];
}

function stageOf(event: SystemEvent, config: Config): [StageName, string] | undefined {
  const time = (cycles: number): string => timeOf({ config }, cycles);
  switch (event.type) {
    case 'walk':
      return event.outcome === 'fault' ? ['miss', 'walk'] : undefined;
    case 'refill':
      return event.outcome === 'fault' ? ['miss', 'refill'] : undefined;
    case 'trap':
      return ['trap', event.exception];
    case 'locate':
      return ['locate', event.source === 'swap' ? `swap slot ${event.slot}` : event.source];
    case 'victim':
      return ['victim', `frame ${event.frame}`];
    case 'evict':
      return ['evict', event.writeBack ? 'dirty' : 'clean'];
    case 'disk-request':
      return event.direction === 'write' ? ['write', 'disk write'] : ['fill', 'disk read'];
    case 'disk-interrupt':
      return [
        event.direction === 'write' ? 'write' : 'interrupt',
        time(event.finished - event.submitted),
      ];
    case 'allocate':
      return ['allocate', `frame ${event.frame}`];
    case 'zero-fill':
      return ['fill', 'zeros'];
    case 'copy':
      return ['fill', `from frame ${event.from}`];
    case 'prefetch':
      return ['fill', `${plural(event.pages, 'page')} more`];
    case 'map':
      return ['map', event.tlbSlot >= 0 ? 'and the TLB' : event.dirty ? 'dirty' : 'clean'];
    case 'fault':
      return ['resume', FAULT_LABELS[event.kind]];
    default:
      return undefined;
  }
}

/** The events of a process's latest fault, and whether the kernel has finished with it. */
function latestFault(events: readonly SystemEvent[]): { steps: SystemEvent[]; over: boolean } {
  let steps: SystemEvent[] = [];
  let over = true;
  for (const event of events) {
    const refused = (event.type === 'walk' || event.type === 'refill') && event.outcome === 'fault';
    if (over && (refused || event.type === 'trap' || event.type === 'locate'))
      [steps, over] = [[], false];
    if (over) continue;
    // A page that is fetched and then copied ends two faults, and only the second follows `map`.
    over = event.type === 'exit' || (event.type === 'fault' && steps.at(-1)?.type === 'map');
    steps.push(event);
  }
  return { steps, over };
}

export function faultPath(run: Run): FaultPath {
  const { pid } = run.subject;
  const { steps, over } = latestFault(run.journal.last().filter((event) => event.pid === pid));
  const newest = run.journal.last(1).at(0);
  const isFresh = run.running ? !run.arriving : run.latestEvents.length > 0;
  const justOver = over && isFresh && newest?.type === 'fault' && newest === steps.at(-1);
  const names = Object.keys(STAGES) as StageName[];
  const details = new Map<StageName, string>();
  let current: StageName | undefined;
  for (const event of steps) {
    const stage = stageOf(event, run.system.config);
    if (!stage) continue;
    details.set((current = stage[0]), stage[1]);
    // A fault that needs a second frame goes through the same steps again.
    for (const later of names.slice(names.indexOf(current) + 1)) details.delete(later);
  }
  if (details.has('trap') && details.has('resume') && over && (!justOver || run.running))
    details.set((current = 'retry'), '');
  const isReadOnly = steps.some(
    (event) =>
      (event.type === 'walk' || event.type === 'trap') &&
      event.access === 'store' &&
      (event.entry & (Pte.present | Pte.writable)) === Pte.present,
  );
  const active = !run.ended && (!over || justOver);
  const stages = names.map((name, index): Stage => {
    const passed = current !== undefined && index < names.indexOf(current);
    const state = details.has(name) ? 'done' : passed ? 'skipped' : 'ahead';
    const detail = details.get(name) ?? '';
    const title = name === 'miss' && isReadOnly ? 'The entry is read-only' : STAGES[name];
    return { title, state: active && name === current ? 'current' : state, detail };
  });
  const first = steps.at(0);
  const access = steps.find((event) => 'access' in event)?.access;
  return {
    reference: first && 'address' in first ? { address: first.address >>> 0, access } : undefined,
    active,
    frame: steps.findLast((event) => 'frame' in event)?.frame,
    stages,
  };
}
