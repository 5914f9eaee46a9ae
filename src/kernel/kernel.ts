import { SoftwareMmu } from '../machine/software-mmu.js';
import type { PolicyDefinition } from '../policies/policy.js';
import { Random } from '../support/random.js';
import type { KernelConfig } from './ground/config.js';
import type { Hardware } from './ground/hardware.js';
import type { Host } from './ground/host.js';
import { Console } from './io/console.js';
import { Files } from './io/files.js';
import { Asids } from './memory/asids.js';
import { CoreMap } from './memory/core-map.js';
import { Daemon } from './memory/daemon.js';
import { cleanFor } from './memory/eviction.js';
import { Holds } from './memory/holds.js';
import { Locks } from './memory/locks.js';
import { PageBits } from './memory/page-bits.js';
import { TableMemory } from './memory/page-table.js';
import { createShares, type Shares } from './memory/shares.js';
import { Swap } from './memory/swap.js';
import { EventLog } from './ground/event-log.js';
import type { Future } from '../instruments/future.js';
import { References } from '../instruments/references.js';
import { LoadControl } from './process/load-control.js';
import { Processes } from './process/processes.js';
import { Scheduler } from './process/scheduler.js';
import { WorkingSets } from './process/working-sets.js';
import { Statistics } from './ground/statistics.js';
import type { TrackingDefinition } from './services/tracking/tracking.js';

/** The kernel's subsystems, which reach one another through here. `KernelLoop` drives them. */
export class Kernel {
  readonly log = new EventLog(this);
  readonly references = new References(this);
  readonly scheduler = new Scheduler(this);
  readonly processes = new Processes(this);
  readonly coreMap = new CoreMap(this);
  readonly holds = new Holds(this);
  readonly asids = new Asids(this);
  readonly files = new Files(this);
  readonly stats: Statistics;
  readonly random: Random;
  readonly console: Console;
  readonly swap: Swap;
  readonly locks: Locks;
  readonly tableMemory: TableMemory;
  readonly bits: PageBits;
  readonly shares: Shares;
  readonly daemon: Daemon | undefined;
  readonly workingSets: WorkingSets | undefined;
  readonly loadControl: LoadControl | undefined;
  /** Set before the first instruction, for a policy that needs it. */
  future: Future | undefined = undefined;
  private nextBlock: number;

  constructor(
    readonly hardware: Hardware,
    readonly config: KernelConfig,
    readonly host: Host,
    readonly policy: PolicyDefinition,
    readonly scheme: TrackingDefinition,
  ) {
    this.stats = new Statistics(hardware.clock, config.freePaging);
    this.random = new Random(config.seed);
    this.console = new Console(host, config.outputLimit);
    this.swap = new Swap(config.swapSlots, config.pageSize);
    this.locks = new Locks(config.frames - config.minimumFrames);
    this.nextBlock = config.swapSlots;
    this.tableMemory = new TableMemory(hardware.memory, config.tablesStart);
    const tracking = scheme.create({
      dropTlbEntry: config.dropTlbEntry,
      frame: (number) => this.coreMap.frame(number),
      softwareTlb() {
        if (hardware.mmu instanceof SoftwareMmu) return hardware.mmu;
        throw new Error('only the mips MMU has a software-loaded TLB');
      },
    });
    this.bits = new PageBits(this, tracking);
    this.shares = createShares(this);
    const { daemon, workingSet, loadControl } = config;
    this.daemon = daemon && new Daemon(this, daemon);
    this.workingSets = workingSet && new WorkingSets(this, workingSet.window);
    this.loadControl =
      loadControl &&
      this.workingSets &&
      new LoadControl(this, this.workingSets, loadControl.longestSuspension);
  }

  /** Starts the periodic work. Call it once the first processes exist. */
  startTimers(): void {
    const { config, shares } = this;
    if (shares.sets().some(({ policy }) => policy.tick)) {
      this.every(config.policyTick, () => {
        this.stats.ticks++;
        for (const set of shares.sets()) {
          set.tick();
          cleanFor(this, set);
        }
      });
    }
    if (config.workingSet) {
      this.every(config.workingSet.interval, () => {
        this.workingSets?.sample();
        this.loadControl?.balance();
      });
    }
  }

  /** Sets aside a run of disk blocks, after swap, for a program or a file. */
  reserveBlocks(count: number): number {
    // The gap keeps one file's last block from seeming to continue into the next file.
    const first = this.nextBlock + 1;
    this.nextBlock = first + count;
    return first;
  }

  private every(interval: number, work: () => void): void {
    const { timer, clock } = this.hardware;
    timer.set(clock.now + interval, () => {
      work();
      this.every(interval, work);
    });
  }
}
