import { sourceLineAt } from '../isa/image.js';
import { ACCESSES, RecordKind } from '../machine/reference-log.js';
import { PagewalkError } from '../support/errors.js';
import { formatCount, hex } from '../support/format.js';
import type { Kernel } from '../kernel/kernel.js';
import { type Mapping, NONE, type Page } from '../kernel/records/page.js';
import type {
  MappedPage,
  Tracking,
  TrackingDefinition,
} from '../kernel/services/tracking/tracking.js';
import type { SystemEvent } from '../kernel/ground/events.js';
import { checksum, firstDifference } from './contents.js';
import type { Reference, References, Stretch } from './references.js';

interface Store {
  readonly pid: number;
  readonly pc: number;
  readonly address: number;
  readonly cycle: number;
}

/**
 * A model that runs beside the kernel and sees every access, which the kernel cannot. It throws at
 * the first lost write or stale TLB entry. It only watches, so it changes no count.
 */
export class Shadow {
  private kernel!: Kernel;
  /** By frame: the last store since its page was loaded or written out. */
  private readonly unsaved = new Map<number, Store>();
  /** By page: the checksum of its contents when it was last evicted. */
  private readonly departed = new WeakMap<Page, number>();
  /** The frame that the policy has just chosen, until its eviction is reported. */
  private victim = NONE;

  /** `blame` says whose fault a failure is: a plug-in's (`data`) or ours (`bug`). */
  constructor(private readonly blame: 'data' | 'bug') {}

  /** The scheme, with a look at the TLB after each step that should have dropped an entry. */
  supervise(scheme: TrackingDefinition): TrackingDefinition {
    const create: TrackingDefinition['create'] = (context) => {
      const tracking = scheme.create(context);
      const checked: Pick<Tracking, 'unmap' | 'clearUsed'> = {
        unmap: (page) => {
          tracking.unmap(page);
          const evicted = page.frame.number === this.victim;
          this.expectNoEntry(
            page,
            evicted ? `${this.eviction(1)} took its frame` : 'it was unmapped',
            'unmap',
          );
        },
        clearUsed: (page) => {
          tracking.clearUsed(page);
          if (!context.dropTlbEntry) return;
          this.expectNoEntry(
            page,
            `its use bit was cleared on the way to ${this.eviction(1)}, so its next use will go unseen`,
            'clearUsed',
          );
        },
      };
      return { ...tracking, ...checked };
    };
    return { ...scheme, create };
  }

  attach(kernel: Kernel, references: References): void {
    this.kernel = kernel;
    references.listen((reference) => this.onReference(reference), {
      read: (stretch) => this.onStretch(stretch),
    });
    kernel.log.listen((event) => this.onEvent(event), { misses: false });
  }

  /** A page's first reference and its last store stand for all that it had. */
  private onStretch({ pid, log, digest }: Stretch): void {
    const pages = digest();
    for (let line = 0; line < pages.lines; line++) {
      for (const record of [pages.first(line), pages.last(line, RecordKind.store)]) {
        if (record < 0) continue;
        const [pc, address, frame] = [log.pc(record), log.address(record), log.frame(record)];
        const access = ACCESSES[log.kind(record)];
        this.onReference({ pid, pc, address, access, frame }, log.cycle(record));
      }
    }
  }

  private onReference(
    { pid, pc, address, access, frame }: Omit<Reference, 'retry' | 'byKernel' | 'pinned'>,
    cycle = this.kernel.hardware.clock.now,
  ): void {
    if (frame < 0) return;
    const { processes } = this.kernel;
    const mapping = processes.byPid(pid).space.mappingAt(address);
    const right = mapping?.mapped && mapping.frame.number === frame;
    if (!right || (access === 'store' && !mapping.writable)) {
      const truth = right ? 'is read-only' : 'is not in that frame';
      this.fail(
        `stale TLB entry: the ${access} at ${this.place(pid, pc)} reached frame ${frame}, but ${this.page(pid, address)} ${truth} (after ${this.eviction(0)}); map() and unmap() must drop the page's TLB entry`,
      );
    }
    if (access === 'store') this.unsaved.set(frame, { pid, pc, address, cycle });
  }

  private onEvent(event: SystemEvent): void {
    if (event.type === 'victim') this.victim = event.frame;
    if (event.type === 'evict' || event.type === 'clean') this.victim = NONE;
    if (event.type === 'allocate') this.unsaved.delete(event.frame);
    if (event.type === 'disk-request' && event.direction === 'write')
      for (const frame of event.frames) this.unsaved.delete(frame);
    if (event.type === 'evict') this.leaving(event);
    if (event.type === 'zero-fill') this.arrived(event.frame);
    if (event.type === 'disk-interrupt' && event.direction === 'read' && !event.failed)
      for (const frame of event.frames) this.arrived(frame);
  }

  /** A page that leaves with no write must have its very bytes on the disk, or be all zeros. */
  private leaving({ frame, owner, address, writeBack }: SystemEvent & { type: 'evict' }): void {
    const { page } = this.kernel.coreMap.frame(frame);
    const { memory, disk } = this.kernel.hardware;
    const bytes = memory.frame(frame);
    // A file's page may be truncated while it is out.
    if (page && page.store?.kind !== 'file') this.departed.set(page, checksum(bytes));
    if (!page || writeBack) return;
    const took = (name: string): string =>
      `lost write: ${this.eviction(0)} took ${name} from frame ${frame} as clean`;
    const store = this.unsaved.get(frame);
    if (store) {
      this.fail(
        `${took(this.page(store.pid, store.address))}, but ${this.describe(store)} was never written out; a store must leave the page dirty`,
      );
    }
    const offset = firstDifference(bytes, page.block === NONE ? undefined : disk.block(page.block));
    if (offset < 0) return;
    const name =
      owner === 0 ? `page ${page.index} of ${page.store?.name}` : this.page(owner, address);
    const copy =
      page.block === NONE ? 'the zeros that it will come back as' : 'its copy on the disk';
    this.fail(
      `${took(name)}, but its byte ${formatCount(offset)} differs from ${copy}; a page must stay dirty until it is written`,
    );
  }

  /** A page must come back as it left. */
  private arrived(frame: number): void {
    const { coreMap, hardware } = this.kernel;
    const { page } = coreMap.frame(frame);
    const expected = page && !page.dead ? this.departed.get(page) : undefined;
    if (!page || expected === undefined || expected === checksum(hardware.memory.frame(frame)))
      return;
    const { owner, address } = page.name;
    this.fail(
      `lost write: ${this.page(owner, address)} came back to frame ${frame} with other contents than it left with`,
    );
  }

  private expectNoEntry(page: MappedPage, when: string, method: string): void {
    const { space, address, frame } = page as Mapping;
    if (space.frameInTlb(address) === NONE) return;
    const store = this.unsaved.get(frame.number);
    const last = store ? ` (last changed by ${this.describe(store)})` : '';
    this.fail(
      `stale TLB entry: the TLB still maps ${this.page(space.pid, address)} to frame ${frame.number}${last} after ${when}; ${method}() must drop the page's TLB entry`,
    );
  }

  private describe({ pid, pc, address, cycle }: Store): string {
    return `the store to ${hex(address)} at ${this.place(pid, pc)} in cycle ${formatCount(cycle)}`;
  }

  private eviction(ahead: number): string {
    return `eviction ${formatCount(this.kernel.stats.evictions + ahead)}`;
  }

  private page(pid: number, address: number): string {
    return `page ${hex(address & -this.kernel.config.pageSize)} of process ${pid}`;
  }

  private place(pid: number, pc: number): string {
    const source = sourceLineAt(this.kernel.processes.byPid(pid).program.image, pc);
    return source ? `${source.file}:${source.line}` : hex(pc);
  }

  private fail(message: string): never {
    throw new PagewalkError(
      this.blame,
      `check failed in cycle ${formatCount(this.kernel.hardware.clock.now)}: ${message}`,
    );
  }
}
