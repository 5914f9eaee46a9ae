export interface ScheduledEvent {
  readonly cycle: number;
  readonly fire: () => void;
}

/** What the devices will do next, in cycle order. Events of one cycle keep their order. */
export class EventQueue {
  /** The cycle of the first event, or infinity. */
  next = Infinity;
  /** Latest first. There is one event for the disk and one for each alarm, so it is short. */
  private readonly events: ScheduledEvent[] = [];

  schedule(cycle: number, fire: () => void): ScheduledEvent {
    const event = { cycle, fire };
    const { events } = this;
    let index = events.length;
    for (; index > 0 && events[index - 1].cycle <= cycle; index--)
      events[index] = events[index - 1];
    events[index] = event;
    this.findNext();
    return event;
  }

  /** Does nothing if the event has fired. */
  cancel(event: ScheduledEvent): void {
    const index = this.events.lastIndexOf(event);
    if (index >= 0) this.events.splice(index, 1);
    this.findNext();
  }

  /** Fires every event up to `now`, including those that firing schedules. */
  fireDue(now: number): void {
    while (this.next <= now) {
      const event = this.events.pop();
      this.findNext();
      event?.fire();
    }
  }

  private findNext(): void {
    this.next = this.events.at(-1)?.cycle ?? Infinity;
  }
}
