/** The fields that several trace formats share: pages, addresses and kinds of access. */
import { formatSize } from '../../support/format.js';
import { type PageKey, READ, type ReferenceSink, WRITE } from '../trace/reference.js';
import { BadLine, type FormatContext, quoted } from './format.js';

export const DEFAULT_PAGE_SIZE = 4096;
export const MAX_ACCESS_BYTES = 65_536;

const ACCESSES = new Map([
  ...'r rd read l ld load i x f fetch ifetch exec execute'.split(' ').map(as(READ)),
  ...'w wr write s st store m modify rw'.split(' ').map(as(WRITE)),
]);

function as(flags: number): (word: string) => [string, number] {
  return (word) => [word, flags];
}

/** The flags that `R`, `W`, `store` and the like stand for. */
export function accessFlags(word: string): number | undefined {
  return ACCESSES.get(word.toLowerCase());
}

export function parseAccess(word: string): number {
  const flags = accessFlags(word);
  if (flags === undefined) throw new BadLine(`${quoted(word)} is not a kind of access; use R or W`);
  return flags;
}

const PAGE_NUMBER = /^(?:\d{1,20}|0x[\da-f]{1,16})$/i;
/** Longer words are refused, so that prose is not taken for a reference string. */
const PAGE_NAME = /^(?:\p{L}{1,2}|\p{L}{1,8}_?\d{1,12})$/u;

export function isPage(text: string): boolean {
  return PAGE_NUMBER.test(text) || PAGE_NAME.test(text);
}

export function parsePage(text: string): PageKey {
  if (PAGE_NUMBER.test(text)) {
    const page = Number(text);
    return Number.isSafeInteger(page) ? page : String(BigInt(text));
  }
  if (PAGE_NAME.test(text)) return text.toUpperCase();
  throw new BadLine(
    `${quoted(text)} is not a page; write pages such as 7, A or P3 with spaces between them, ` +
      "start a comment with #, and name a table's columns with --columns",
  );
}

export function parseSize(text: string): number {
  const size = /^(?:\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : NaN;
  if (size <= MAX_ACCESS_BYTES) return size;
  throw new BadLine(
    `${quoted(text)} is not an access size from 0 to ${MAX_ACCESS_BYTES} bytes; ` +
      'if it is something else, name the fields with --columns',
  );
}

const HEXADECIMAL = /^(?:0x)?[\da-f]{1,16}$/i;
const DECIMAL = /^\d{1,20}$/;
/** So many different addresses with no letter among them are decimal. */
const SURELY_DECIMAL = 100;

export function isAddress(text: string): boolean {
  return HEXADECIMAL.test(text) || DECIMAL.test(text);
}

export function isPowerOfTwo(value: number): boolean {
  return Number.isInteger(Math.log2(value));
}

/** The settings' page size, if it is not the default, which says nothing of a trace. */
export function configuredPageSize(pageSize: number): number | undefined {
  return pageSize === DEFAULT_PAGE_SIZE ? undefined : pageSize;
}

function pageSizeOf(context: FormatContext): number {
  return context.pageSize ?? context.configuredPageSize ?? DEFAULT_PAGE_SIZE;
}

/**
 * A letter shows that the base is 16. Padding with zeros to `paddedWidth` digits suggests it, unless
 * the pages have a size such as 100, which only decimal exercises use.
 */
function guessRadix(
  context: FormatContext,
  sampled: readonly string[],
  paddedWidth: number,
): 10 | 16 {
  const bare = sampled.filter((text) => isAddress(text) && !/^0x/i.test(text));
  if (bare.some((text) => /[a-f]/i.test(text))) return 16;
  if (bare.length === 0 || new Set(bare).size >= SURELY_DECIMAL) return 10;
  const isPadded = bare.some((text) => text[0] === '0' && text.length >= paddedWidth);
  const radix = isPadded && isPowerOfTwo(pageSizeOf(context)) ? 16 : 10;
  context.notice({
    text: `addresses such as ${bare[0]} were taken as ${RADIX_NAMES[radix]}`,
    advice: radix === 16 ? 'for decimal, add --radix 10' : 'for hexadecimal, add --radix 16',
    likely: !bare.some((text) => /^0./.test(text)),
  });
  return radix;
}

const RADIX_NAMES = { 10: 'decimal', 16: 'hexadecimal' };

/** Turns accesses to addresses into references to pages. */
export class AddressMapper {
  readonly pageSize: number;
  /** `hexadecimal addresses, 4 KiB pages` */
  readonly description: string;
  private readonly sink: ReferenceSink;
  private sawBareAddress = false;

  /** `example` is the first address. */
  constructor(
    private readonly context: FormatContext,
    private readonly radix: 10 | 16,
    example = '',
  ) {
    this.sink = context.sink;
    this.pageSize = pageSizeOf(context);
    const base = RADIX_NAMES[/^0x/i.test(example) ? 16 : radix];
    this.description = `${base} addresses, ${formatSize(this.pageSize)} pages`;
  }

  /** With the user's radix, or else the one that the first addresses suggest. */
  static guessing(
    context: FormatContext,
    sampled: readonly string[],
    paddedWidth = 2,
  ): AddressMapper {
    const radix = context.radix ?? guessRadix(context, sampled, paddedWidth);
    return new AddressMapper(context, radix, sampled[0]);
  }

  get usedRadix(): boolean {
    return this.sawBareAddress && this.radix === this.context.radix;
  }

  /** References every page that the `size` bytes at the address lie in. */
  access(text: string, size: number, flags: number, process: number): void {
    const literal = this.literal(text);
    const address = Number(literal);
    const lastByte = Math.max(size - 1, 0);
    if (!Number.isSafeInteger(address + lastByte)) {
      return this.wideAccess(BigInt(literal), BigInt(lastByte), flags, process);
    }
    const last = Math.floor((address + lastByte) / this.pageSize);
    for (let page = Math.floor(address / this.pageSize); page <= last; page++) {
      this.sink.reference(page, flags, process);
    }
  }

  /** The same for an address that a double cannot hold exactly. */
  private wideAccess(address: bigint, lastByte: bigint, flags: number, process: number): void {
    const pageSize = BigInt(this.pageSize);
    for (let page = address / pageSize; page <= (address + lastByte) / pageSize; page++) {
      const key = page <= Number.MAX_SAFE_INTEGER ? Number(page) : String(page);
      this.sink.reference(key, flags, process);
    }
  }

  private literal(text: string): string {
    const isPrefixed = text[1] === 'x' || text[1] === 'X';
    this.sawBareAddress ||= !isPrefixed;
    if (this.radix === 10 && DECIMAL.test(text)) return text;
    if (!HEXADECIMAL.test(text)) throw new BadLine(`${quoted(text)} is not an address`);
    if (isPrefixed) return text;
    if (this.radix === 16) return `0x${text}`;
    throw new BadLine(`${quoted(text)} is not a decimal address; for hexadecimal, add --radix 16`);
  }
}
