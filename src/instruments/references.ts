import type { Access } from '../machine/exceptions.js';
import type { LogReader } from '../machine/mmu.js';
import type { ReferenceLog } from '../machine/reference-log.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Frame } from '../kernel/records/page.js';
import { ReplacementSet } from '../kernel/services/replacement-set.js';
import type { Future } from './future.js';
import { LogChanges } from './log-changes.js';
import { LogDigest } from './log-digest.js';

/** One access to a page. The object is reused, so a listener copies what it keeps. */
export interface Reference {
  pid: number;
  pc: number;
  address: number;
  access: Access;
  /** -1 for an access that is about to fault. It comes again when it succeeds. */
  frame: number;
  /** A restarted instruction has already made this access successfully. */
  retry: boolean;
  /** A system call made it for the process. */
  byKernel: boolean;
  /** The page is code that `pinText` keeps outside the paged frames. */
  pinned: boolean;
}

export type ReferenceListener = (reference: Readonly<Reference>) => void;

/** The references that one process has just made in translated code. None is a retry. */
export interface Stretch {
  readonly pid: number;
  readonly log: ReferenceLog;
  digest(): LogDigest;
}

/**
 * A listener's other way to hear, a `Stretch` at a time, which must leave it in the same state.
 * Code stays translated only while every listener has one.
 */
export interface BulkListener {
  /** How many more instructions of this process it can take at once. Any number, by default. */
  room?(pid: number): number;
  read(stretch: Stretch): void;
}

/**
 * The probe on the MMU that sees every access. No real machine has one, so only observers and the
 * yardstick policies use it. It is attached only while one of them needs it.
 */
export class References {
  /** Set before the first instruction, for a policy that needs it. */
  future: Future | undefined = undefined;
  private listeners: readonly ReferenceListener[] = [];
  private readonly inBulk = new WeakMap<ReferenceListener, BulkListener>();
  private bulkListeners: readonly BulkListener[] = [];
  private forPolicy = false;
  private policyTakesBulk = false;
  private changes: LogChanges | undefined = undefined;
  private digest: LogDigest | undefined = undefined;
  private readonly reference: Reference = {
    pid: 0,
    pc: 0,
    address: 0,
    access: 'fetch',
    frame: 0,
    retry: false,
    byKernel: false,
    pinned: false,
  };

  /** By pid: the last reference that it made, numbered as in `FirstTries`. */
  private readonly latest: number[] = [];

  constructor(private readonly kernel: Kernel) {
    const { faults, fileIo, policyHooks, shares, turns, userMemory } = kernel;
    faults.onFault.add(({ address, access }) => this.publish(address, access, -1, false, false));
    fileIo.onAccess.add((frame) => this.stamp(frame, false));
    userMemory.onAccess.add((frame, access, address) => {
      this.stamp(frame, false);
      this.publish(address, access, frame.number, false, true);
    });
    policyHooks.nextUse = (page) => this.future?.nextUse(kernel.coreMap.idOf(page)) ?? Infinity;
    turns.onBoot.add(() => {
      const { policy } = shares.sets()[0];
      this.forPolicy = policy.referenced !== undefined;
      this.policyTakesBulk = policy.referencedTimes !== undefined;
      this.setListeners(this.listeners);
    });
  }

  /** Returns a function that stops listening. */
  listen(listener: ReferenceListener, inBulk?: BulkListener): () => void {
    if (inBulk) this.inBulk.set(listener, inBulk);
    this.setListeners([...this.listeners, listener]);
    return () => this.setListeners(this.listeners.filter((other) => other !== listener));
  }

  private readonly byCpu = (address: number, access: Access, frame: number): void => {
    const { scheduler, coreMap } = this.kernel;
    const process = scheduler.running();
    const position = scheduler.instructionsOf(process) * 2 + (access === 'fetch' ? 0 : 1);
    const retry = position <= (this.latest[process.pid] ?? -1);
    if (!retry) this.latest[process.pid] = position;
    this.stamp(coreMap.frame(frame), retry);
    this.publish(address, access, frame, retry, false);
  };

  private readonly logReader: LogReader = {
    room: () => {
      const { scheduler } = this.kernel;
      const process = scheduler.running();
      if (scheduler.instructionsOf(process) * 2 <= this.latest[process.pid]) return 0;
      let room = Infinity;
      for (const one of this.bulkListeners) room = Math.min(room, one.room?.(process.pid) ?? room);
      return room;
    },
    read: (log) => {
      const { scheduler } = this.kernel;
      const process = scheduler.running();
      this.latest[process.pid] = scheduler.instructionsOf(process) * 2 - (log.endsInFetch ? 0 : 1);
      let isDigested = false;
      const digest = (): LogDigest => {
        this.digest ??= new LogDigest(log);
        if (!isDigested) this.digest.refresh();
        isDigested = true;
        return this.digest;
      };
      if (this.future) this.advanceFuture(this.future, log);
      else if (this.forPolicy) this.stampAll(digest());
      for (const one of this.bulkListeners) one.read({ pid: process.pid, log, digest });
    },
  };

  private stampAll(digest: LogDigest): void {
    for (const line of digest.byLastUse()) {
      const { set, number } = this.kernel.coreMap.frame(digest.log.frame(digest.first(line)));
      if (set instanceof ReplacementSet) set.policy.referencedTimes?.(number, digest.total(line));
    }
  }

  /** A policy that knows the future needs to hear only which frames were used. */
  private advanceFuture(future: Future, log: ReferenceLog): void {
    const { coreMap } = this.kernel;
    const changes = (this.changes ??= new LogChanges(log, coreMap.size));
    const visits = changes.visits();
    const frames = visits.map(({ frame }) => coreMap.frame(frame));
    const pages = frames.map(({ occupant }) => coreMap.idOf(occupant));
    future.advanceThrough(visits, pages, changes.gaps);
    for (const { set, number } of frames)
      if (set instanceof ReplacementSet) set.policy.referencedTimes?.(number, 1);
  }

  private stamp(frame: Frame, retry: boolean): void {
    if (!(frame.set instanceof ReplacementSet)) return;
    if (!retry) this.future?.advance(this.kernel.coreMap.idOf(frame.occupant));
    frame.set.policy.referenced?.(frame.number, retry);
  }

  private publish(
    address: number,
    access: Access,
    frame: number,
    retry: boolean,
    byKernel: boolean,
  ): void {
    if (this.listeners.length === 0) return;
    const { reference, kernel } = this;
    const process = kernel.scheduler.running();
    reference.pid = process.pid;
    reference.pc = byKernel || frame < 0 ? process.trapPc : kernel.hardware.cpu.pc;
    reference.address = address;
    reference.access = access;
    reference.frame = frame;
    reference.retry = retry;
    reference.byKernel = byKernel;
    reference.pinned = frame >= kernel.config.frames;
    for (const listener of this.listeners) listener(reference);
  }

  private setListeners(listeners: readonly ReferenceListener[]): void {
    this.listeners = listeners;
    const attached = this.forPolicy || listeners.length > 0;
    this.bulkListeners = listeners.flatMap((listener) => this.inBulk.get(listener) ?? []);
    const allTakeBulk =
      this.bulkListeners.length === listeners.length && this.policyTakesBulk === this.forPolicy;
    const { mmu } = this.kernel.hardware;
    if (attached) mmu.observe(this.byCpu, allTakeBulk ? this.logReader : undefined);
    else mmu.observe(undefined);
  }
}
