/** The steps of each way to deal with an access that traps, and which of them some events have taken. */
import { FRAME_DIRTY, FRAME_USED } from '../../isa/tlb-handler.js';
import type { SystemEvent } from '../../kernel/ground/events.js';
import { Pte } from '../../machine/page-table-format.js';
import { EntryLo } from '../../machine/software-mmu.js';
import { FAULT_LABELS, timeOf } from '../../report/run/labels.js';
import { plural } from '../../support/format.js';
import type { Config } from '../../system/settings/table.js';

export type TrapName = 'fault' | 'refill' | 'use-bit trap' | 'dirty-bit trap';

export interface Progress {
  readonly name: TrapName;
  /** In their usual order. The last is `retry`. */
  readonly titles: Readonly<Record<string, string>>;
  /** The steps taken, each with a few words on how it went. */
  readonly details: Map<string, string>;
  readonly current?: string;
  /** Whether a step that has been passed over may yet be taken. */
  readonly anyOrder?: boolean;
}

const RETRY = { retry: 'Retry the instruction' } as const;
const READ_ONLY = 'The entry is read-only';

const FAULT = {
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
  ...RETRY,
} as const;

const REFILL = {
  miss: 'TLB miss',
  trap: 'Trap to the handler',
  walk: 'Walk the table',
  entry: 'Build the entry',
  used: 'Set the use bit',
  dirty: 'Set the dirty bit',
  load: 'Write the TLB',
  ...RETRY,
} as const;

function stageOf(event: SystemEvent, config: Config): [keyof typeof FAULT, string] | undefined {
  switch (event.type) {
    case 'walk':
    case 'refill':
      return event.outcome === 'fault' ? ['miss', event.type] : undefined;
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
        timeOf({ config }, event.finished - event.submitted),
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
    case 'rewrite':
      return ['miss', 'in the TLB'];
    default:
      return undefined;
  }
}

function meetsReadOnly(event: SystemEvent): boolean {
  if ('exception' in event && event.exception === 'Mod') return true;
  return (
    event.type === 'rewrite' ||
    ((event.type === 'walk' || event.type === 'trap') &&
      event.access === 'store' &&
      (event.entry & (Pte.present | Pte.writable)) === Pte.present)
  );
}

/** The kernel brings a page in, or copies it. */
export function faultProgress(events: readonly SystemEvent[], config: Config): Progress {
  const names = Object.keys(FAULT);
  const details = new Map<string, string>();
  if (events.at(0)?.type === 'trap') details.set('miss', 'in the TLB');
  let current: string | undefined;
  for (const event of events) {
    const stage = stageOf(event, config);
    if (!stage) continue;
    details.set((current = stage[0]), stage[1]);
    // A fault that needs a second frame goes through the same steps again.
    for (const later of names.slice(names.indexOf(current) + 1)) details.delete(later);
  }
  const titles = events.some(meetsReadOnly) ? { ...FAULT, miss: READ_ONLY } : FAULT;
  return { name: 'fault', titles, details, current };
}

/** The page is in memory, and the kernel had only withheld permission to hear of this access. */
export function bitTrapProgress(events: readonly SystemEvent[], config: Config): Progress {
  const { details, current } = faultProgress(events, config);
  const isDirty = events.some(meetsReadOnly);
  const map = events.find((event) => event.type === 'map');
  if (map) details.set('map', map.tlbSlot >= 0 ? `TLB slot ${map.tlbSlot}` : '');
  if (map) details.set('mark', `frame ${map.frame}`);
  if (details.has('resume')) details.set('resume', '');
  return {
    name: isDirty ? 'dirty-bit trap' : 'use-bit trap',
    titles: {
      miss: isDirty ? READ_ONLY : 'The entry is invalid',
      trap: FAULT.trap,
      map: isDirty ? 'Allow stores' : 'Make it valid',
      mark: isDirty ? REFILL.dirty : REFILL.used,
      resume: FAULT.resume,
      ...RETRY,
    },
    details,
    current: current === 'map' ? 'mark' : current,
  };
}

function permissionIn(entryLo: number): string {
  return entryLo & EntryLo.dirty ? 'writable' : 'read-only';
}

/** The built-in handler takes all its steps at once. The one that it was needed for is current. */
export function refillProgress(event: SystemEvent & { type: 'refill' }): Progress {
  const isFirstUse = event.outcome === 'first-use';
  const isStore = event.access === 'store';
  const details = new Map([
    ['miss', isStore ? 'TLBS' : 'TLBL'],
    ['trap', ''],
    ['walk', ''],
    ['entry', permissionIn(event.entryLo)],
    ['used', isFirstUse ? 'it was clear' : 'it was set'],
    ['load', `slot ${event.slot}`],
  ]);
  if (isStore) details.set('dirty', '');
  const name = isFirstUse ? 'use-bit trap' : 'refill';
  return { name, titles: REFILL, details, current: isFirstUse ? 'used' : 'load' };
}

/** A handler in assembly. Its steps are told from what its instructions change. */
export function handlerProgress(events: readonly SystemEvent[]): Progress {
  const details = new Map<string, string>();
  let current = 'trap';
  const take = (stage: keyof typeof REFILL, detail = ''): void =>
    void details.set((current = stage), detail);
  const isMod = meetsReadOnly(events[0]);
  let name: TrapName = isMod ? 'dirty-bit trap' : 'refill';
  for (const event of events) {
    if (event.type === 'vector') {
      take('miss', event.exception);
      take('trap');
    } else if (event.type === 'handler') {
      const { target, value } = event;
      const [, table, index] = /^(core_map|TLB)\[(\d+)\]/.exec(target) ?? [];
      if (current === 'trap') take('walk');
      if (target === 'EntryLo') take('entry', permissionIn(value));
      if (table === 'TLB') take('load', `slot ${index}`);
      if (table === 'core_map' && value & FRAME_USED) take('used', `frame ${index}`);
      if (table === 'core_map' && value & FRAME_DIRTY) take('dirty', `frame ${index}`);
    } else if (event.type === 'fault' && event.kind === 'useBit') {
      name = 'use-bit trap';
    }
  }
  const titles = isMod ? { ...REFILL, miss: READ_ONLY } : REFILL;
  return { name, titles, details, current, anyOrder: true };
}
