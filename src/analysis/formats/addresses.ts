import { READ } from '../trace/reference.js';
import { accessFlags, AddressMapper, DEFAULT_PAGE_SIZE, guessRadix, parseSize } from './fields.js';
import { BadLine, type FormatContext, quoted, type TraceFormat } from './format.js';

interface Access {
  readonly address: string;
  readonly flags?: number;
  readonly size?: string;
}

/** Pin's traces start each line with the instruction's address and a colon. */
const INSTRUCTION = /^0x[\da-f]{1,16}: +(?=[rw] +0x)/i;
const MOST_FIELDS = 3;
/** Of one line. */
const SAMPLE_WORDS = 1000;

/** Reads `ADDRESS`, or `ADDRESS KIND` either way round and perhaps followed by a size. */
function split(line: string): Access | undefined {
  const fields = line
    .replace(INSTRUCTION, '')
    .split(/[\s,;:"]+/, MOST_FIELDS + 3)
    .filter(Boolean);
  const [first, second, size] = fields;
  if (fields.length === 0 || fields.length > MOST_FIELDS) return undefined;
  if (fields.length === 1) return { address: first };
  const after = accessFlags(second);
  if (after !== undefined) return { address: first, flags: after, size };
  const before = accessFlags(first);
  return before === undefined ? undefined : { address: second, flags: before, size };
}

/** `A W`, `1 F` and `7:w` are reference strings; `0041f7a0 R`, `W 4096` and `0x1000` are accesses. */
function looksLikeAccess(line: string): boolean {
  const access = split(line);
  if (!access) return false;
  if (/^0x/i.test(access.address)) return true;
  if (line.includes(':')) return false;
  if (access.flags === undefined) return /^(?=.*[a-f])(?=.*\d)[\da-f]{6,16}$/i.test(access.address);
  if (/^[\da-f]{4,16}$/i.test(access.address)) return true;
  return access.size === undefined && /\d/.test(access.address) && /\b[rw]/i.test(line);
}

function wordsOf(line: string, most?: number): string[] {
  return line.split(/[\s,;]+/, most).filter(Boolean);
}

function sampleRows(sample: readonly string[]): string[][] {
  return sample.map((line) => wordsOf(line, SAMPLE_WORDS));
}

/** Whether the lines are rows of addresses with no kinds, all written alike. */
function isList(sample: readonly string[], address: RegExp): boolean {
  const rows = sampleRows(sample);
  return rows.some((row) => row.length > 1) && rows.flat().every((word) => address.test(word));
}

const PREFIXED = /^0x[\da-f]+$/i;
const BARE = /^(?!f$)[\da-f]+$/i;

/** Numbers that would all be in page 0 are pages, unless an option says that they are addresses. */
function arePages(numbers: readonly string[], { pageSize, radix }: FormatContext): boolean {
  return !pageSize && !radix && numbers.every((text) => Number(text) < DEFAULT_PAGE_SIZE);
}

function recognises(sample: readonly string[], context: FormatContext): boolean {
  if (isList(sample, PREFIXED)) return !arePages(sampleRows(sample).flat(), context);
  if (sample.filter(looksLikeAccess).length * 2 < sample.length) return false;
  const accesses = sample.map(split);
  const numbers = accesses.map((access) => access?.address ?? '');
  const arePlain = numbers.every((text) => /^(?:0|[1-9]\d*)$/.test(text));
  return !(arePlain && accesses.every((access) => !access?.size) && arePages(numbers, context));
}

/** One access a line, or rows of addresses that are read. */
export const addresses: TraceFormat = {
  name: 'addresses',
  recognises,
  open(sample, context) {
    const hasRows = isList(sample, PREFIXED) || isList(sample, BARE);
    const sampled = hasRows
      ? sampleRows(sample).flat()
      : sample.map((line) => split(line)?.address ?? '');
    const mapper = new AddressMapper(context, context.radix ?? guessRadix(sampled));
    return {
      description: mapper.describe(sampled[0]),
      pageSize: mapper.pageSize,
      read(line) {
        if (hasRows) return wordsOf(line).forEach((word) => mapper.access(word, 1, READ, 0));
        const access = split(line);
        if (!access) {
          throw new BadLine(`${quoted(line)} is not an access; write an address, then R or W`);
        }
        const size = access.size === undefined ? 1 : parseSize(access.size);
        mapper.access(access.address, size, access.flags ?? READ, 0);
      },
    };
  },
};
