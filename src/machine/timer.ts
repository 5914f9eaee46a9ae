import type { EventQueue, ScheduledEvent } from './event-queue.js';

export interface Interrupt {
  readonly source: 'disk' | 'timer';
  readonly handler: () => void;
}

/** A programmable timer with any number of one-shot alarms. */
export class Timer {
  constructor(
    private readonly events: EventQueue,
    private readonly interrupts: Interrupt[],
  ) {}

  /** Interrupts at `cycle`. The interrupt carries `handler` back to the kernel. */
  set(cycle: number, handler: () => void): ScheduledEvent {
    return this.events.schedule(cycle, () => this.interrupts.push({ source: 'timer', handler }));
  }

  cancel(alarm: ScheduledEvent): void {
    this.events.cancel(alarm);
  }
}
