/**
 * Running code from mappings, such as a shared library's. The CPU fetches from one `CodeSegment` at
 * a time. A jump out of it stops the engine; if the target is executable, this gives the CPU that
 * segment and goes on, which takes no simulated time.
 */
import type { CodeSegment, Engine, Stop } from '../../../machine/cpu.js';
import { ExceptionCode } from '../../../machine/exceptions.js';
import type { Hardware } from '../../ground/hardware.js';
import type { Process } from '../../records/process.js';
import type { Region } from '../../records/region.js';
import type { PageCache } from '../../services/page-cache.js';
import type { Scheduler } from '../../services/scheduler.js';
import { PerProcess } from './abi.js';

/** Past this many, new segments are fetched from memory and never decoded ahead. */
const MOST_DECODED = 256;

interface Parts {
  readonly hardware: Pick<Hardware, 'cpu' | 'exception'>;
  readonly files: PageCache;
  readonly scheduler: Scheduler;
}

interface Segments {
  /** The `AddressSpace.version` that they were found at. */
  readonly version: number;
  readonly all: readonly CodeSegment[];
}

export class MappedCode implements Engine {
  private readonly segments = new PerProcess<Segments>(() => ({ version: -1, all: [] }));
  /** Processes that map a library at the same address share its segment, and so its translations. */
  private readonly decoded = new Map<string, CodeSegment>();

  constructor(
    private readonly engine: Engine,
    private readonly parts: Parts,
  ) {}

  run(limit: number): Stop {
    const { exception } = this.parts.hardware;
    const all = this.segmentsOf(this.parts.scheduler.running());
    this.parts.hardware.cpu.segments = all;
    this.choose(all);
    for (;;) {
      const stop = this.engine.run(limit);
      const leftSegment =
        stop === 'exception' &&
        exception.code === ExceptionCode.AdEL &&
        exception.access === 'fetch';
      if (!this.choose(all) || !leftSegment) return stop;
    }
  }

  /** Gives the CPU the segment that it is in, or else the program's own. True if it entered another. */
  private choose(all: readonly CodeSegment[]): boolean {
    const { cpu } = this.parts.hardware;
    const { pc, code: before } = cpu;
    let index = 0;
    while (index < all.length && (pc < all[index].start || pc >= all[index].end)) index++;
    cpu.code = all[index] ?? all[0];
    return index < all.length && cpu.code !== before;
  }

  private segmentsOf(process: Process): readonly CodeSegment[] {
    const { program, space } = process;
    const { version, all } = this.segments.of(process);
    if (version === space.version) return all;
    const mapped = space.regions.filter(({ executable }) => executable);
    const found = [program.code, ...mapped.map((region) => this.segmentFor(process, region))];
    return this.segments.set(process, { version: space.version, all: found }).all;
  }

  /** Only a read-only file's pages, of which the process has no copy, can be decoded ahead. */
  private segmentFor({ program, space }: Process, region: Region): CodeSegment {
    const { start, end, store, origin, writable } = region;
    const changing = { start, end, delaySlots: program.code.delaySlots, words: undefined };
    const file = store && this.parts.files.fileOf(store);
    if (file?.home !== 'sysroot' || writable) return changing;
    if (space.mappingsIn(start, end).some(({ page }) => page.store !== store)) return changing;
    const key = `${start} ${end} ${origin} ${changing.delaySlots} ${file.pages.name}`;
    if (!this.decoded.has(key) && this.decoded.size < MOST_DECODED) {
      const words = new Int32Array((end - start) / 4);
      new Uint8Array(words.buffer).set(
        this.parts.files.contents(file).subarray(start - origin, end - origin),
      );
      this.decoded.set(key, { ...changing, words });
    }
    return this.decoded.get(key) ?? changing;
  }
}
