/** What the kernel reports as it works. docs/events.md describes each field. */
import type { Access, ExceptionName } from '../../machine/exceptions.js';
import type { WalkOutcome } from '../../machine/walking-mmu.js';
import type { FaultKind } from './statistics.js';

/** Where a page's contents are when a fault asks for them. */
export type PageSource =
  'zeros' | 'executable' | 'file' | 'swap' | 'memory' | 'pool' | 'reading' | 'writing';

/** How a refill ended: `first-use` also had to set the use bit, and `fault` loaded nothing. */
export type Refill = 'loaded' | 'first-use' | 'fault';

/** The instruction and the address that an MMU or a trap dealt with. */
interface Attempt {
  readonly pc: number;
  readonly address: number;
  readonly access: Access;
}

/** A page, named by the first process that maps it. `owner` is 0 for a file's page that none does. */
export interface PageName {
  readonly owner: number;
  readonly address: number;
}

export interface Transfer {
  readonly direction: 'read' | 'write';
  readonly block: number;
  readonly frames: readonly number[];
}

interface EntryChange {
  readonly entryBefore: number;
  readonly entryAfter: number;
}

interface TlbLoad extends Attempt {
  readonly outcome: Refill;
  readonly entryHi: number;
  readonly entryLo: number;
  readonly slot: number;
  readonly cycles: number;
  /** For a handler in assembly: how many instructions it ran, and where it went then. */
  readonly handler?: { readonly instructions: number; readonly to: 'program' | 'kernel' };
}

/** The hand's part in choosing a victim. Hands are -1 for a policy that has none. */
export interface Scan {
  readonly scanned: number;
  readonly handBefore: number;
  readonly handAfter: number;
  /** How many use bits it cleared, and the first few of their frames. */
  readonly cleared: number;
  readonly clearedFrames: readonly number[];
}

interface Details {
  walk: Attempt & { outcome: WalkOutcome; entry: number; cycles: number };
  refill: TlbLoad;
  /** These three are of a handler in assembly: its start, an instruction, and its end if not a refill. */
  vector: Attempt & {
    exception: ExceptionName;
    vector: number;
    epc: number;
    cause: number;
    entryHi: number;
  };
  handler: { at: number; cycles: number; target: string; value: number };
  rewrite: TlbLoad;
  trap: Attempt & { exception: ExceptionName; epc: number; cause: number; entry: number };
  locate: { address: number; source: PageSource; slot: number; file: string; offset: number };
  victim: PageName & Scan & { frame: number; dirty: boolean };
  evict: PageName &
    EntryChange & {
      frame: number;
      mappings: number;
      writeBack: boolean;
      slot: number;
      by: 'fault' | 'daemon';
    };
  clean: PageName & { frame: number };
  allocate: { frame: number; from: 'free' | 'pool' | 'victim' };
  'zero-fill': { frame: number };
  copy: { from: number; frame: number };
  prefetch: { address: number; pages: number; after?: number };
  'no-prefetch': PageName;
  outrank: { frame: number; priority: number; owner: number; ownerPriority: number };
  'disk-request': Transfer & { attempt: number; queued: number };
  'disk-interrupt': Transfer & {
    failed: boolean;
    submitted: number;
    started: number;
    finished: number;
  };
  map: EntryChange & {
    address: number;
    frame: number;
    used: boolean;
    dirty: boolean;
    tlbSlot: number;
    tlbWritable: boolean;
  };
  fault: Attempt & { kind: FaultKind; cycles: number; copyFollows?: true };
  daemon: { freeBefore: number; freeAfter: number };
  'working-set': { pages: number };
  suspend: { demand: number };
  resume: { suspendedFor: number };
  'out-of-memory': { victim: number; pages: number };
  start: { name: string; parent: number };
  run: { switched: boolean };
  stop: { why: 'sleep' | 'preempt' | 'suspend' };
  exit: { exitCode: number; killed: boolean };
  mark: { name: string };
}

export type EventType = keyof Details;

/** An event as the kernel states it. The log adds the time, and the process. */
export type KernelEvent = {
  [T in EventType]: Readonly<{ type: T } & Details[T]>;
}[EventType];

/** `cycle` is when the step ended. `pid` is 0 for work done for no process. */
export type SystemEvent = KernelEvent & { readonly cycle: number; readonly pid: number };
