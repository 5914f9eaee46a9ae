import { SoftwareMmu } from '../machine/software-mmu.js';
import type { PolicyDefinition } from '../policies/policy.js';
import { Random } from '../support/random.js';
import { SystemCalls } from './calls/dispatch.js';
import { Linux } from './calls/linux/linux.js';
import { measuringCalls } from './calls/pagewalk/measuring.js';
import { memoryCalls } from './calls/pagewalk/memory.js';
import { processCalls } from './calls/pagewalk/processes.js';
import { chanceCalls } from './calls/spim/chance.js';
import { consoleCalls } from './calls/spim/console.js';
import { fileCalls } from './calls/spim/files.js';
import { programCalls } from './calls/spim/program.js';
import type { KernelConfig } from './ground/config.js';
import { EventLog } from './ground/event-log.js';
import type { Hardware } from './ground/hardware.js';
import type { Host } from './ground/host.js';
import { Meter } from './ground/meter.js';
import { Statistics } from './ground/statistics.js';
import { addCleaningHand } from './options/cleaning-hand.js';
import { addDaemon } from './options/daemon.js';
import { type HandlerSetup, OwnHandler } from './options/handler/own-handler.js';
import { sparingTheTlb } from './options/handler/second-misses.js';
import { addLoadControl } from './options/load-control.js';
import { LocalShares } from './options/local-shares.js';
import { addKiller } from './options/out-of-memory.js';
import { addPackedForks } from './options/packed-forks.js';
import { PeckingOrder, reportOutranking } from './options/pecking-order.js';
import { addPolicyWork } from './options/policy-work.js';
import { addHistory } from './options/prefetch-history.js';
import { addPrefetch } from './options/prefetch.js';
import { addWorkingSets } from './options/working-sets.js';
import { addWriteClusters } from './options/write-cluster.js';
import { Eviction } from './pager/eviction.js';
import { Faults } from './pager/fault.js';
import { FileIo } from './pager/file-io.js';
import { PageIn } from './pager/page-in.js';
import { Refills } from './pager/refill.js';
import { Regions } from './pager/regions.js';
import { Steps } from './pager/steps.js';
import { Unmapping } from './pager/unmap.js';
import { UserMemory } from './pager/user-memory.js';
import { warnOfFloatModes } from './processes/float-modes.js';
import { Lifecycle } from './processes/lifecycle.js';
import { ProgramHandlers } from './processes/program-handlers.js';
import { CoreMap } from './records/core-map.js';
import { Holds } from './records/holds.js';
import { Locks } from './records/locks.js';
import { TableMemory } from './records/page-table.js';
import { ProcessTable } from './records/process-table.js';
import { Swap } from './records/swap.js';
import { Asids } from './services/asids.js';
import { Console } from './services/console.js';
import { Copier } from './services/copying.js';
import { DiskDriver } from './services/disk-driver.js';
import { FrameSupply } from './services/frame-supply.js';
import { PageBits } from './services/page-bits.js';
import { PageCache } from './services/page-cache.js';
import { PolicyHooks, ReplacementSet } from './services/replacement-set.js';
import { Scheduler } from './services/scheduler.js';
import { globalShares, type Shares } from './services/shares.js';
import type { Tracking, TrackingDefinition } from './services/tracking/tracking.js';
import { Turns } from './services/turns.js';

/**
 * The one place that builds the kernel's parts and joins them, from the ground up. Each part is
 * offered all that stands below it, and can see only what the `Parts` at the top of its file lists.
 */
export class Kernel {
  // Ground
  readonly log: EventLog;
  readonly meter: Meter;
  readonly stats = new Statistics();
  readonly random: Random;
  // Records
  readonly coreMap: CoreMap;
  readonly holds = new Holds();
  readonly locks: Locks;
  readonly processes = new ProcessTable();
  readonly swap: Swap;
  readonly tableMemory: TableMemory;
  // Services
  readonly asids: Asids;
  readonly bits: PageBits;
  readonly console: Console;
  readonly copier: Copier;
  readonly turns: Turns;
  readonly scheduler: Scheduler;
  readonly policyHooks = new PolicyHooks();
  readonly shares: Shares;
  readonly supply: FrameSupply;
  readonly driver: DiskDriver;
  readonly files: PageCache;
  // The pager
  readonly steps: Steps;
  readonly unmapping: Unmapping;
  readonly eviction: Eviction;
  readonly pageIn: PageIn;
  readonly faults: Faults;
  readonly refills: Refills;
  readonly userMemory: UserMemory;
  readonly fileIo: FileIo;
  readonly regions: Regions;
  // Processes, and their calls
  readonly lifecycle: Lifecycle;
  readonly programHandlers: ProgramHandlers;
  readonly linux: Linux;
  readonly calls: SystemCalls;
  /** A TLB handler in assembly, which takes the place of `refills`. */
  readonly handler: OwnHandler | undefined;

  constructor(
    readonly hardware: Hardware,
    readonly config: KernelConfig,
    readonly host: Host,
    readonly policy: PolicyDefinition,
    readonly scheme: TrackingDefinition,
    private readonly handlerSetup?: HandlerSetup,
  ) {
    this.log = new EventLog(hardware);
    this.meter = new Meter(hardware.clock, config.costs, config.freePaging);
    this.random = new Random(config.seed);

    this.coreMap = new CoreMap(config.frames, hardware.frameBits);
    this.locks = new Locks(config.frames - config.minimumFrames);
    this.swap = new Swap(config.swapSlots, config.pageSize);
    this.tableMemory = new TableMemory(hardware.memory, config.tablesStart);

    this.asids = new Asids(hardware.mmu, config.useAsids);
    this.bits = new PageBits(this.createTracking());
    this.console = new Console(host, config.outputLimit);
    this.copier = new Copier(this);
    this.turns = new Turns(hardware);
    this.scheduler = new Scheduler(this);
    this.shares = this.divideFrames();
    this.supply = new FrameSupply(this);
    this.driver = new DiskDriver(this);
    this.files = new PageCache(this);

    this.steps = new Steps(this);
    this.unmapping = new Unmapping(this);
    this.eviction = new Eviction(this);
    this.pageIn = new PageIn(this);
    this.faults = new Faults(this);
    this.refills = new Refills(this);
    this.userMemory = new UserMemory(this);
    this.fileIo = new FileIo(this);
    this.regions = new Regions(this);

    this.lifecycle = new Lifecycle(this);
    this.programHandlers = new ProgramHandlers(this);
    warnOfFloatModes(this);
    this.addOptions();
    this.handler = handlerSetup && new OwnHandler(this, handlerSetup);
    this.linux = new Linux(this);
    const handlers = {
      ...chanceCalls(this),
      ...consoleCalls(this),
      ...fileCalls(this),
      ...programCalls(this),
      ...measuringCalls(this),
      ...memoryCalls(this),
      ...processCalls(this),
    };
    this.calls = new SystemCalls(this, handlers, (call) => this.linux.handle(call));
  }

  /** Without any one of these lines, and its file, the rest still work. */
  private addOptions(): void {
    const { config } = this;
    if (config.daemon) addDaemon(this, config.daemon);
    if (config.cleaning) addCleaningHand(this);
    if (config.writeCluster > 1) addWriteClusters(this);
    const prefetch = addPrefetch(this);
    if (config.prefetchHistory > 0) addHistory(this, prefetch, config.prefetchHistory);
    if (config.allocation === 'outrank') reportOutranking(this);
    addPolicyWork(this);
    const workingSets = config.workingSet && addWorkingSets(this, config.workingSet);
    if (workingSets && config.loadControl) addLoadControl(this, workingSets, config.loadControl);
    addKiller(this);
    if (!workingSets && !this.handlerSetup && this.scheme.isBuiltIn) addPackedForks(this);
  }

  private divideFrames(): Shares {
    const { allocation } = this.config;
    if (allocation === 'outrank') return new PeckingOrder(this);
    if (allocation !== 'global') return new LocalShares(this, allocation);
    return globalShares(new ReplacementSet(this));
  }

  private createTracking(): Tracking {
    const { mmu } = this.hardware;
    const tracking = this.scheme.create({
      dropTlbEntry: this.config.dropTlbEntry,
      frame: (number) => this.coreMap.frame(number),
      softwareTlb() {
        if (mmu instanceof SoftwareMmu) return mmu;
        throw new Error('only the mips MMU has a software-loaded TLB');
      },
    });
    if (!this.handlerSetup) return tracking;
    return sparingTheTlb(tracking, mmu, () => this.handler?.loadsNextEntry ?? false);
  }
}
