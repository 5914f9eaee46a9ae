import type { Access } from '../../machine/exceptions.js';
import { WalkingMmu, type WalkOutcome } from '../../machine/walking-mmu.js';
import type { KernelEvent, SystemEvent } from './events.js';
import type { Hardware } from './hardware.js';

export type EventListener = (event: SystemEvent) => void;

/** Hands events to whoever listens. Listening changes no count. */
export class EventLog {
  /** Whether anyone listens. A hot path asks before it builds an event. */
  active = false;
  /** Whether anyone must hear of every TLB miss. */
  hearsMisses = false;
  /** The process that has the CPU, or 0. An event is about that one unless it names another. */
  pid = 0;
  private listeners: readonly EventListener[] = [];
  private readonly forMisses = new WeakSet<EventListener>();

  constructor(private readonly hardware: Pick<Hardware, 'clock' | 'cpu' | 'mmu'>) {}

  /**
   * Returns a function that stops listening. Without `misses`, the listener may or may not hear of
   * walks and of plain refills, which are then much quicker.
   */
  listen(listener: EventListener, { misses = true } = {}): () => void {
    if (misses) this.forMisses.add(listener);
    this.setListeners([...this.listeners, listener]);
    return () => this.setListeners(this.listeners.filter((other) => other !== listener));
  }

  emit(event: KernelEvent | false, pid = this.pid): void {
    if (!this.active || !event) return;
    const stamped = { cycle: this.hardware.clock.now, pid, ...event };
    for (const listener of this.listeners) listener(stamped);
  }

  private setListeners(listeners: readonly EventListener[]): void {
    this.listeners = listeners;
    this.active = listeners.length > 0;
    this.hearsMisses = listeners.some((listener) => this.forMisses.has(listener));
    const { mmu } = this.hardware;
    if (mmu instanceof WalkingMmu) mmu.onWalk = this.hearsMisses ? this.onWalk : undefined;
  }

  /** Tuned: there can be a walk every few instructions, and `emit`'s copy would cost more than it. */
  private readonly onWalk = (
    address: number,
    access: Access,
    outcome: WalkOutcome,
    entry: number,
    cycles: number,
  ): void => {
    const { clock, cpu } = this.hardware;
    const event: SystemEvent = {
      cycle: clock.now,
      pid: this.pid,
      type: 'walk',
      pc: cpu.pc,
      address,
      access,
      outcome,
      entry: entry >>> 0,
      cycles,
    };
    for (const listener of this.listeners) listener(event);
  };
}
