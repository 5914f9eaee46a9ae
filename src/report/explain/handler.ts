/** The events of a TLB handler in assembly, in words. */
import type { Image } from '../../isa/image.js';
import { MISS_VECTOR } from '../../isa/tlb-handler.js';
import type { EventType, SystemEvent } from '../../kernel/ground/events.js';
import { frameOf } from '../../machine/page-table-format.js';
import { EntryLo } from '../../machine/software-mmu.js';
import { hex, plural } from '../../support/format.js';
import { placeOf } from '../../system/places.js';
import { placeName, statementOf } from '../run/labels.js';

type EventOf<T extends EventType> = Extract<SystemEvent, { type: T }>;

export function describeVector(event: EventOf<'vector'>): string {
  const { address, access, exception, vector, cause, epc, entryHi } = event;
  let what = `The ${access} at ${hex(address)} meets an invalid TLB entry`;
  if (vector === MISS_VECTOR)
    what = `${access === 'store' ? 'Write' : 'Read'} miss on ${hex(address)}`;
  if (exception === 'Mod') what = `The store to ${hex(address)} meets a read-only TLB entry`;
  return `${what}: ${exception} traps to the handler at ${hex(vector)}, with Cause ${hex(cause)}, EPC ${hex(epc)} and EntryHi ${hex(entryHi)}.`;
}

/** `$k0 = 0x00000040`, or nothing if the instruction changed nothing. */
export function effectOf({ target, value }: EventOf<'handler'>): string {
  return target && `${target} = ${hex(value, target.startsWith('core_map') ? 2 : 8)}`;
}

export function describeHandlerStep(event: EventOf<'handler'>, image: Image | undefined): string {
  const place = image ? placeOf(image, event.at) : { pc: event.at };
  const effect = effectOf(event);
  return `The handler runs ${statementOf(place)} (${placeName(place)}) in ${plural(event.cycles, 'cycle')}${effect && `: ${effect}`}.`;
}

export function describeHandlerEnd(event: EventOf<'refill' | 'rewrite'>): string {
  const { outcome, entryLo, slot, cycles, handler } = event;
  const after = `after ${plural(handler?.instructions ?? 0, 'instruction')}`;
  if (outcome === 'fault') return `The handler hands over to the kernel, ${after}.`;
  const end =
    handler?.to === 'kernel'
      ? `The handler hands over ${after}, but the page is present, so the kernel refills: ${plural(cycles, 'cycle')} in all.`
      : `The handler returns ${after} and ${plural(cycles, 'cycle')}.`;
  const marked = outcome === 'first-use' ? ' The use bit was clear, and is now set.' : '';
  if (slot < 0 || !(entryLo & EntryLo.valid))
    return `${end} The TLB has no valid entry for the page, so the access will trap again.`;
  const permission = entryLo & EntryLo.dirty ? 'writable' : 'read-only';
  return `${end}${marked} TLB slot ${slot} maps the page to frame ${frameOf(entryLo)}, ${permission}.`;
}
