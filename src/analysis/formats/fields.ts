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

export function parsePage(text: string): PageKey {
  if (PAGE_NUMBER.test(text)) {
    const page = Number(text);
    return Number.isSafeInteger(page) ? page : String(BigInt(text));
  }
  if (PAGE_NAME.test(text)) return text.toUpperCase();
  throw new BadLine(
    `${quoted(text)} is not a page; write pages such as 7, A or P3 with spaces between them, ` +
      'and start a comment with #',
  );
}

/** Only digits that could not be decimal, or padding with zeros, show that a base is 16. */
export function guessRadix(addresses: readonly string[]): 10 | 16 {
  return addresses.some((text) => /^(?:0[\da-f]+|\d*[a-f][\da-f]*)$/i.test(text.slice(0, 17)))
    ? 16
    : 10;
}

export function parseSize(text: string): number {
  const size = /^\d+$/.test(text) ? Number(text) : NaN;
  if (size <= MAX_ACCESS_BYTES) return size;
  throw new BadLine(`${quoted(text)} is not an access size from 0 to ${MAX_ACCESS_BYTES} bytes`);
}

const HEXADECIMAL = /^(?:0x)?[\da-f]{1,16}$/i;
const DECIMAL = /^\d{1,20}$/;

/** Turns accesses to addresses into references to pages. */
export class AddressMapper {
  readonly pageSize: number;
  private readonly sink: ReferenceSink;

  constructor(
    context: FormatContext,
    private readonly radix: 10 | 16,
  ) {
    this.sink = context.sink;
    this.pageSize = context.pageSize ?? DEFAULT_PAGE_SIZE;
  }

  /** `hexadecimal addresses, 4 KiB pages`, for a trace whose first address is `example`. */
  describe(example = ''): string {
    const base = this.radix === 16 || /^0x/i.test(example) ? 'hexadecimal' : 'decimal';
    return `${base} addresses, ${formatSize(this.pageSize)} pages`;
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
    if (this.radix === 10 && DECIMAL.test(text)) return text;
    if (!HEXADECIMAL.test(text)) throw new BadLine(`${quoted(text)} is not an address`);
    if (text[1] === 'x' || text[1] === 'X') return text;
    if (this.radix === 16) return `0x${text}`;
    throw new BadLine(`${quoted(text)} is not a decimal address; for hexadecimal, add --radix 16`);
  }
}
