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

const OPENERS: readonly SystemEvent['type'][] = ['walk', 'refill', 'rewrite', 'trap', 'locate'];

type Miss = Extract<SystemEvent, { type: 'walk' | 'refill' | 'rewrite' }>;

/** The event, if it ends a miss that is no fault of any kind. `lead` is the handler's run before it. */
function onlyMiss(event: SystemEvent, lead: readonly SystemEvent[]): Miss | undefined {
  const first = lead.at(0);
  if (event.type !== 'walk' && event.type !== 'refill' && event.type !== 'rewrite')
    return undefined;
  const isMod = first?.type === 'vector' && first.exception === 'Mod';
  return isMod || event.outcome === 'fault' || event.outcome === 'first-use' ? undefined : event;
}

function keep(steps: SystemEvent[], event: SystemEvent): void {
  if (steps.push(event) > LONGEST_STORY) steps.splice(LONGEST_STORY / 2, 1);
}

/** Sorts the stream of events, in which processes interleave, into stories. */
export class StoryCollector {
  /** By pid; the daemon's is 0. */
  private readonly open = new Map<number, SystemEvent[]>();
  /** A fault that is over but for the walk that its retry makes. */
  private retrying: Story | undefined = undefined;
  /** The run of a handler in assembly that is under way. Nothing interrupts one. */
  private handling: SystemEvent[] = [];
  private faults = 0;

  constructor(
    private readonly pageSize: number,
    private readonly tell: (story: Story) => void,
  ) {}

  add(event: SystemEvent): void {
    const { pid } = event;
    if (event.type === 'vector' || event.type === 'handler') return keep(this.handling, event);
    const lead = this.handling.length > 0 ? this.handling.splice(0) : [];
    const miss = onlyMiss(event, lead);
    if (miss) return this.addMiss(miss, lead);
    this.flush();
    if (this.opensStory(event)) this.open.set(pid, lead);
    const steps = this.open.get(pid);
    const notice = NOTICES[event.type];
    const partOfFault = event.type === 'prefetch' && steps !== undefined;
    if (steps && event.type === 'exit') this.tell({ kind: 'fatal', pid, steps: [...steps, event] });
    else if (notice && !partOfFault) this.tell({ kind: notice, pid, steps: [event] });
    else if (steps) keep(steps, event);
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
    return pid === 0 ? type === 'victim' : OPENERS.includes(type);
  }

  private addMiss(event: Miss, lead: readonly SystemEvent[]): void {
    const { retrying } = this;
    const apart = retrying?.fault ? retrying.fault.address ^ event.address : -1;
    if (retrying?.pid !== event.pid || (apart & -this.pageSize) !== 0) {
      return this.tell({ kind: 'tlbMiss', pid: event.pid, steps: [...lead, event] });
    }
    this.retrying = { ...retrying, steps: [...retrying.steps, ...lead, event] };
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
