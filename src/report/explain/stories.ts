import type { SystemEvent } from '../../kernel/ground/events.js';
import type { FaultKind } from '../../kernel/ground/statistics.js';

/** A fault that waits in a crowd can be woken again and again. The middle is left out past this. */
const LONGEST_STORY = 200;

export type StoryKind =
  FaultKind | 'fatal' | 'tlbMiss' | 'daemon' | 'process' | 'prefetch' | 'workingSet';

/** Events that belong together: one fault, one TLB miss, one run of the daemon, or one notice. */
export interface Story {
  readonly kind: StoryKind;
  readonly pid: number;
  readonly steps: readonly SystemEvent[];
  /** For a fault: which of the run's faults it is, from 1, and its last event. */
  readonly fault?: Extract<SystemEvent, { type: 'fault' }> & { readonly number: number };
}

const NOTICES: Partial<Record<SystemEvent['type'], StoryKind>> = {
  start: 'process',
  exit: 'process',
  suspend: 'process',
  resume: 'process',
  'out-of-memory': 'process',
  prefetch: 'prefetch',
  'working-set': 'workingSet',
};

/** The stories that are a single event. */
export const NOTICE_KINDS: readonly StoryKind[] = Object.values(NOTICES);

/** Sorts the stream of events, in which processes interleave, into stories. */
export class StoryCollector {
  /** By pid; the daemon's is 0. */
  private readonly open = new Map<number, SystemEvent[]>();
  /** A fault that is over but for the walk that its retry makes. */
  private retrying: Story | undefined = undefined;
  private faults = 0;

  constructor(
    private readonly pageSize: number,
    private readonly tell: (story: Story) => void,
  ) {}

  add(event: SystemEvent): void {
    const { pid } = event;
    const isMiss =
      (event.type === 'walk' || event.type === 'refill') &&
      event.outcome !== 'fault' &&
      event.outcome !== 'first-use';
    if (isMiss) return this.addMiss(event);
    this.flush();
    if (this.opensStory(event)) this.open.set(pid, []);
    const steps = this.open.get(pid);
    const notice = NOTICES[event.type];
    const partOfFault = event.type === 'prefetch' && steps !== undefined;
    if (steps && event.type === 'exit') this.tell({ kind: 'fatal', pid, steps: [...steps, event] });
    else if (notice && !partOfFault) this.tell({ kind: notice, pid, steps: [event] });
    else if (steps && steps.push(event) > LONGEST_STORY) steps.splice(LONGEST_STORY / 2, 1);
    if (event.type === 'exit' || event.type === 'daemon') this.open.delete(pid);
    if (steps && event.type === 'daemon') this.tell({ kind: 'daemon', pid, steps });
    if (steps && event.type === 'fault') this.close(event, steps);
  }

  /** Tells a story that was waiting for its last step. */
  flush(): void {
    const story = this.retrying;
    this.retrying = undefined;
    if (story) this.tell(story);
  }

  private opensStory({ type, pid }: SystemEvent): boolean {
    if (this.open.has(pid)) return false;
    return pid === 0 ? type === 'victim' : ['walk', 'refill', 'trap', 'locate'].includes(type);
  }

  private addMiss(event: Extract<SystemEvent, { type: 'walk' | 'refill' }>): void {
    const { retrying } = this;
    const apart = retrying?.fault ? retrying.fault.address ^ event.address : -1;
    if (retrying?.pid !== event.pid || (apart & -this.pageSize) !== 0) {
      return this.tell({ kind: 'tlbMiss', pid: event.pid, steps: [event] });
    }
    this.retrying = { ...retrying, steps: [...retrying.steps, event] };
    this.flush();
  }

  private close(event: Extract<SystemEvent, { type: 'fault' }>, steps: SystemEvent[]): void {
    const story = {
      kind: event.kind,
      pid: event.pid,
      steps,
      fault: { ...event, number: ++this.faults },
    };
    const mapped = steps.find((step) => step.type === 'map');
    if (event.copyFollows) this.open.set(event.pid, []);
    else this.open.delete(event.pid);
    if (mapped && mapped.tlbSlot < 0 && steps.some(({ type }) => type === 'trap'))
      this.retrying = story;
    else this.tell(story);
  }
}
