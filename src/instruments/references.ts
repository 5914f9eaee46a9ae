import type { Access } from '../machine/exceptions.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Frame } from '../kernel/memory/core-map.js';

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

  constructor(private readonly kernel: Kernel) {}

  /** Returns a function that stops listening. */
  listen(listener: ReferenceListener): () => void {
    this.setListeners([...this.listeners, listener]);
    return () => this.setListeners(this.listeners.filter((other) => other !== listener));
  }

  /** From now on, tells the policies of every access. */
  stampFrames(): void {
    if (this.forPolicy) return;
    this.forPolicy = true;
    this.setListeners(this.listeners);
  }

  /** An access that is about to fault. */
  attempted(address: number, access: Access): void {
    this.publish(address, access, -1, false, false);
  }

  /** A system call's access. `address` is undefined when it reached a file's page by no mapping. */
  byKernel(frame: Frame, access: Access, address?: number): void {
    this.stamp(frame, false);
    if (address !== undefined) this.publish(address, access, frame.number, false, true);
  }

  private readonly byCpu = (address: number, access: Access, frame: number): void => {
    const { scheduler, coreMap } = this.kernel;
    const process = scheduler.running();
    const position = scheduler.instructionsOf(process) * 2 + (access === 'fetch' ? 0 : 1);
    const retry = position <= process.lastReference;
    if (!retry) process.lastReference = position;
    this.stamp(coreMap.frame(frame), retry);
    this.publish(address, access, frame, retry, false);
  };

  private stamp(frame: Frame, retry: boolean): void {
    if (!frame.set || !frame.page) return;
    if (!retry) this.kernel.future?.advance(frame.page);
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
