import type { Dialect } from './dialects.js';
import { USER_END } from './layout.js';

/** A run of memory that a program starts with. Segments do not overlap, but may share a page. */
export interface Segment {
  readonly address: number;
  /** Its initial contents, which the kernel reads from the executable on demand. */
  readonly bytes: Uint8Array;
  /** At least `bytes.length`. The rest is zero, and a page that holds only zeros needs no read. */
  readonly size: number;
  readonly writable: boolean;
  readonly executable: boolean;
}

export interface ProgramSymbol {
  readonly name: string;
  readonly address: number;
  readonly global: boolean;
}

export interface SourceFile {
  readonly name: string;
  readonly lines: readonly string[];
}

/** The source line that produced the `size` bytes of code at `address`. */
export interface LineEntry {
  readonly address: number;
  readonly size: number;
  /** An index into `Image.sources`. */
  readonly file: number;
  /** Counted from 1. */
  readonly line: number;
}

/** What Linux would read in an executable's headers. */
export interface LinuxHeaders {
  /** The address of its segment table, in which a C library looks for thread-local storage. */
  readonly headers: number;
  readonly headerCount: number;
  readonly executableStack: boolean;
  /** The path of the dynamic linker, if it needs one. */
  readonly interpreter?: string;
}

/** An executable program. It is plain data, so it can be posted to a worker. */
export interface Image {
  readonly name: string;
  readonly entry: number;
  readonly globalPointer: number;
  /** Whether the instruction after a branch runs before the branch takes effect. */
  readonly delaySlots: boolean;
  readonly dialect?: Dialect;
  /** Whether another toolchain built it. */
  readonly compiled?: boolean;
  /** Present if it was linked for Linux. */
  readonly linux?: LinuxHeaders;
  /** In address order, as are `symbols` and `lines`. */
  readonly segments: readonly Segment[];
  /** From `.ktext` and `.kdata`. Their labels and lines are with the others. */
  readonly kernelSegments?: readonly Segment[];
  readonly symbols: readonly ProgramSymbol[];
  readonly sources: readonly SourceFile[];
  readonly lines: readonly LineEntry[];
}

export interface SourceLine {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

export function lastAtOrBefore<T extends { readonly address: number }>(
  sorted: readonly T[],
  address: number,
): T | undefined {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  return sorted[low - 1];
}

/** `segments`, which are in address order, as an image holds them. */
export function sortedByMode(
  segments: readonly Segment[],
): Pick<Image, 'segments' | 'kernelSegments'> {
  const first = segments.findIndex(({ address }) => address >= USER_END);
  if (first < 0) return { segments };
  return { segments: segments.slice(0, first), kernelSegments: segments.slice(first) };
}

/** The segment that holds `address`. */
export function segmentAt(image: Image, address: number): Segment | undefined {
  const segment =
    lastAtOrBefore(image.kernelSegments ?? [], address) ?? lastAtOrBefore(image.segments, address);
  return segment && address < segment.address + segment.size ? segment : undefined;
}

/** The source line of the instruction at `address`, when the image has its source. */
export function sourceLineAt(image: Image, address: number): SourceLine | undefined {
  const entry = lastAtOrBefore(image.lines, address);
  if (!entry || address >= entry.address + entry.size) return undefined;
  const { name, lines } = image.sources[entry.file];
  return { file: name, line: entry.line, text: (lines[entry.line - 1] ?? '').trim() };
}

/** `address` as `label` or `label+12`, when a label precedes it in its segment. */
export function symbolAt(image: Image, address: number): string | undefined {
  const symbol = lastAtOrBefore(image.symbols, address);
  const segment = segmentAt(image, address);
  if (!symbol || !segment || symbol.address < segment.address) return undefined;
  return address === symbol.address ? symbol.name : `${symbol.name}+${address - symbol.address}`;
}
