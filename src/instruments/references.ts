import type { Access } from '../machine/exceptions.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Frame } from '../kernel/records/page.js';
import { ReplacementSet } from '../kernel/services/replacement-set.js';
import type { Future } from './future.js';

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

/**
 * The probe on the MMU that sees every access. No real machine has one, so only observers and the
 * yardstick policies use it. It is attached only while one of them needs it.
 */
export class References {
  /** Set before the first instruction, for a policy that needs it. */
  future: Future | undefined = undefined;
  private listeners: readonly ReferenceListener[] = [];
  private forPolicy = false;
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
      this.forPolicy = shares.sets()[0].policy.referenced !== undefined;
      this.setListeners(this.listeners);
    });
  }

  /** Returns a function that stops listening. */
  listen(listener: ReferenceListener): () => void {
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
    this.kernel.hardware.mmu.observe(attached ? this.byCpu : undefined);
  }
}
