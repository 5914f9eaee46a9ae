import type { Access } from '../../machine/exceptions.js';
import { WalkingMmu, type WalkOutcome } from '../../machine/walking-mmu.js';
import type { Kernel } from '../kernel.js';
import type { KernelEvent, SystemEvent } from './events.js';

export type EventListener = (event: SystemEvent) => void;

/** Hands events to whoever listens. Listening changes no count. */
export class EventLog {
  /** Whether anyone listens. A hot path asks before it builds an event. */
  active = false;
  private listeners: readonly EventListener[] = [];

  constructor(private readonly kernel: Kernel) {}

  /** Returns a function that stops listening. */
  listen(listener: EventListener): () => void {
    this.setListeners([...this.listeners, listener]);
    return () => this.setListeners(this.listeners.filter((other) => other !== listener));
  }

  emit(event: KernelEvent): void {
    if (!this.active) return;
    const { hardware, scheduler } = this.kernel;
    const stamped = { cycle: hardware.clock.now, pid: scheduler.current?.pid ?? 0, ...event };
    for (const listener of this.listeners) listener(stamped);
  }

  private setListeners(listeners: readonly EventListener[]): void {
    this.listeners = listeners;
    this.active = listeners.length > 0;
    const { mmu } = this.kernel.hardware;
    if (mmu instanceof WalkingMmu) mmu.onWalk = this.active ? this.onWalk : undefined;
  }

  /** Tuned: there can be a walk every few instructions, and `emit`'s copy would cost more than it. */
  private readonly onWalk = (
    address: number,
    access: Access,
    outcome: WalkOutcome,
    entry: number,
    cycles: number,
  ): void => {
    const { hardware, scheduler } = this.kernel;
    const event: SystemEvent = {
      cycle: hardware.clock.now,
      pid: scheduler.current?.pid ?? 0,
      type: 'walk',
      pc: hardware.cpu.pc,
      address,
      access,
      outcome,
      entry: entry >>> 0,
      cycles,
    };
    for (const listener of this.listeners) listener(event);
  };
}
