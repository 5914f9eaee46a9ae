import type { LibraryFunction } from '../../isa/elf-library.js';
import type { Image } from '../../isa/image.js';
import {
  HEAP_START,
  KERNEL_DATA_START,
  MAPPINGS_START,
  MARS_DATA_END,
  STATIC_START,
  USER_END,
} from '../../isa/layout.js';
import type { CodeSegment } from '../../machine/cpu.js';
import { PagewalkError } from '../../support/errors.js';
import { formatSize, hex } from '../../support/format.js';
import { privateRegion, type Region } from './region.js';
import { NONE, PageStore } from './page.js';
import type { KernelConfig } from '../ground/config.js';

/** Code larger than this is always fetched from memory, never decoded ahead. */
const LARGEST_DECODED_CODE = 64 * 2 ** 20;

interface Span {
  start: number;
  end: number;
  readonly writable: boolean;
}

/** The page-aligned runs that an image occupies. A page is writable if anything in it is. */
function spansOf(image: Image, pageSize: number, dataEnd = HEAP_START): Span[] {
  const spans: Span[] = image.segments
    .filter(({ size }) => size > 0)
    .map(({ address, size, writable }) => ({
      start: address & -pageSize,
      end: Math.ceil((address + size) / pageSize) * pageSize,
      writable,
    }));
  if (!image.linux) spans.push({ start: STATIC_START, end: dataEnd, writable: true });
  const edges = [...new Set(spans.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
  const merged: Span[] = [];
  edges.slice(0, -1).forEach((start, index) => {
    const covering = spans.filter((span) => span.start <= start && start < span.end);
    if (covering.length === 0) return;
    const writable = covering.some((span) => span.writable);
    const last = merged.at(-1);
    if (last?.end === start && last.writable === writable) last.end = edges[index + 1];
    else merged.push({ start, end: edges[index + 1], writable });
  });
  return merged;
}

/** The numbers of the pages that hold code and can never be written. */
export function codePages(image: Image, pageSize: number): number[] {
  const readOnly = spansOf(image, pageSize).filter(({ writable }) => !writable);
  const pages = new Set<number>();
  for (const { address, size, executable } of image.segments) {
    for (let at = address & -pageSize; executable && at < address + size; at += pageSize) {
      if (readOnly.some(({ start, end }) => start <= at && at < end)) pages.add(at / pageSize);
    }
  }
  return [...pages];
}

/** Whether a program could store into a page that it also runs. */
export function hasWritableCode(image: Image, pageSize: number): boolean {
  const writable = spansOf(image, pageSize).filter((span) => span.writable);
  return image.segments.some(
    ({ address, size, executable }) =>
      executable && writable.some(({ start, end }) => start < address + size && address < end),
  );
}

function codeSegmentOf(image: Image, pageSize: number): CodeSegment {
  const segments = image.segments.filter(({ executable }) => executable);
  const last = segments.at(-1);
  const start = (segments.at(0)?.address ?? 0) & ~3;
  const end = last ? (last.address + last.size + 3) & ~3 : 0;
  const inside = image.segments.filter(({ address }) => address >= start && address < end);
  const fixed =
    end - start <= LARGEST_DECODED_CODE &&
    inside.length === segments.length &&
    !hasWritableCode(image, pageSize) &&
    end <= STATIC_START;
  const words = fixed ? new Int32Array((end - start) / 4) : undefined;
  for (const { address, bytes } of segments) {
    if (words) new Uint8Array(words.buffer).set(bytes, address - start);
  }
  return { start, end, delaySlots: image.delaySlots, dialect: image.dialect, words };
}

function endOfData(spans: readonly Span[]): number {
  return Math.max(HEAP_START, spans.findLast(({ start }) => start < MAPPINGS_START)?.end ?? 0);
}

/** Part of a file that a process has mapped as code. */
export interface Library extends Pick<Region, 'start' | 'end' | 'origin'> {
  readonly name: string;
  functions(): readonly LibraryFunction[];
}

/** An executable on the simulated disk. All its processes share its read-only pages. */
export class Program {
  readonly code: CodeSegment;
  readonly heapStart: number;
  /** The heap needs no region below this. It is `heapStart`, but for MARS's programs. */
  readonly dataEnd: number;
  /** `$ra` starts as this kernel address, so that returning from `main` traps and means exit. */
  readonly exitAddress: number;
  readonly pinnedPages: readonly number[];
  /** By instruction address: the faults taken there, and what they cost. */
  readonly faultSites = new Map<number, { faults: number; cycles: number }>();
  /** Those of all its processes, past and present. */
  readonly libraries: Library[] = [];
  readonly readOnlyPages: PageStore;
  private readonly spans: readonly Span[];
  /** By page number: its block, for each page that has initial contents. */
  private readonly blocks = new Map<number, number>();

  constructor(
    readonly image: Image,
    private readonly config: Pick<KernelConfig, 'pageSize' | 'pinText' | 'stackLimit'>,
    readonly firstBlock: number,
  ) {
    const { pageSize, pinText, stackLimit } = config;
    this.spans = spansOf(image, pageSize, image.dialect === 'mars' ? MARS_DATA_END : HEAP_START);
    if (this.spans.some(({ end }) => end > USER_END - stackLimit)) {
      throw new PagewalkError(
        'data',
        `${image.name} reaches into the stack, the ${formatSize(stackLimit)} below ${hex(USER_END)}; place it lower`,
      );
    }
    this.heapStart = endOfData(spansOf(image, pageSize));
    this.dataEnd = endOfData(this.spans);
    this.exitAddress = image.kernelSegments ? KERNEL_DATA_START : USER_END;
    this.code = codeSegmentOf(image, pageSize);
    this.readOnlyPages = new PageStore('code', image.name, (page) => this.blockOf(page));
    this.pinnedPages = pinText ? codePages(image, pageSize) : [];
  }

  /** Where a page's initial contents are, or `NONE` if it starts as zeros. */
  blockOf(page: number): number {
    return this.blocks.get(page) ?? NONE;
  }

  /** The regions that a new process starts with. The heap is added when it first grows. */
  regions(): Region[] {
    const loaded = this.spans.map(({ start, end, writable }): Region => {
      const data = privateRegion('data', start, end);
      return writable
        ? data
        : {
            ...data,
            kind: 'code',
            writable,
            mayWrite: false,
            shared: true,
            store: this.readOnlyPages,
          };
    });
    return [...loaded, privateRegion('stack', USER_END - this.config.stackLimit, USER_END)];
  }

  /** The block for a page that has initial contents. They lie in the order that they are added. */
  addBlock(page: number): number {
    if (!this.blocks.has(page)) this.blocks.set(page, this.firstBlock + this.blocks.size);
    return this.blockOf(page);
  }
}
