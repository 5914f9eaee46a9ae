import type { EventLog } from '../ground/event-log.js';
import type { Statistics } from '../ground/statistics.js';
import type { Eviction } from '../pager/eviction.js';
import type { PageIn } from '../pager/page-in.js';
import type { Steps } from '../pager/steps.js';
import type { CoreMap } from '../records/core-map.js';
import type { Frame, FrameSet } from '../records/page.js';
import type { DiskDriver } from '../services/disk-driver.js';
import type { FrameSupply, Reserve } from '../services/frame-supply.js';
import type { Shares } from '../services/shares.js';
import type { Background, Turns } from '../services/turns.js';

interface Watermarks {
  readonly low: number;
  readonly high: number;
}

interface Parts {
  readonly log: EventLog;
  readonly stats: Statistics;
  readonly coreMap: CoreMap;
  readonly driver: DiskDriver;
  readonly shares: Shares;
  readonly supply: FrameSupply;
  readonly turns: Turns;
  readonly eviction: Eviction;
  readonly pageIn: PageIn;
  readonly steps: Steps;
}

/** The daemon's victims, oldest first, with their pages still in them. */
class Pool implements FrameSet, Reserve {
  private readonly frames = new Set<Frame>();

  constructor(private readonly coreMap: CoreMap) {}

  get size(): number {
    return this.frames.size;
  }

  add(frame: Frame): void {
    this.frames.add(frame);
  }

  remove(frame: Frame): void {
    this.frames.delete(frame);
  }

  /** The oldest whose page is safely on disk. */
  take(): Frame | undefined {
    for (const frame of this.frames) {
      if (frame.occupant.busy) continue;
      this.coreMap.vacate(frame);
      return frame;
    }
    return undefined;
  }
}

/** Evicts into the pool until `high` frames are spare. */
function reclaim(parts: Parts, pool: Pool, high: number): void {
  const { coreMap, driver, eviction, log, shares, stats, steps, supply } = parts;
  const freeBefore = supply.spare;
  const victims: Frame[] = [];
  while (supply.spare < high) {
    const set = shares.largestFirst().find((candidate) => candidate.hasVictim());
    if (!set) break;
    const frame = set.chooseVictim();
    log.emit(steps.chose(frame, set), 0);
    eviction.invalidate(frame);
    coreMap.move(frame, 'pooled', pool);
    log.emit(steps.evicted(frame), 0);
    victims.push(frame);
  }
  // The writes start last, so that neighbours among the victims can share a request.
  for (const frame of victims) if (frame.dirty) driver.startWrite(frame, 0);
  stats.daemonRuns++;
  supply.wakeWaiters();
  log.emit({ type: 'daemon', freeBefore, freeAfter: supply.spare }, 0);
}

/**
 * The page-out daemon. It evicts ahead of need, so that a fault finds a frame waiting and the
 * victims' writes overlap computation. What it evicts waits in the pool with its contents, and a
 * fault on such a page takes it back with no I/O.
 */
export function addDaemon(parts: Parts, { low, high }: Watermarks): void {
  const { coreMap, pageIn, stats, supply, turns } = parts;
  const pool = new Pool(coreMap);
  const daemon = {
    awake: false as boolean,
    run(): void {
      daemon.awake = false;
      reclaim(parts, pool, high);
    },
  } satisfies Background;
  turns.background = daemon;
  supply.reserve = pool;
  supply.onTaken.add(() => (daemon.awake ||= supply.spare < low));
  pageIn.onWanted.add((process, { frame }) => {
    if (frame?.state !== 'pooled') return;
    stats.reclaimed++;
    supply.activate(frame, process);
    supply.onTaken.call();
  });
}
