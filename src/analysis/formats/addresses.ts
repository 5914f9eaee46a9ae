import { READ } from '../trace/reference.js';
import {
  accessFlags,
  AddressMapper,
  DEFAULT_PAGE_SIZE,
  isPowerOfTwo,
  parseSize,
} from './fields.js';
import { BadLine, type FormatContext, type LineReader, quoted, SAMPLE_LINES } from './format.js';
import type { TraceFormat } from './format.js';
import { checkIsList, withoutLabel } from './lists.js';

interface Access {
  readonly address: string;
  readonly flags?: number;
  readonly size?: string;
  readonly kindIsFirst?: boolean;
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
  return before === undefined
    ? undefined
    : { address: second, flags: before, size, kindIsFirst: true };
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
  return line.split(/[\s,;[\]()]+|\.$/, most).filter(Boolean);
}

function sampleRows(sample: readonly string[]): string[][] {
  return sample.map((line, i) => wordsOf(i === 0 ? withoutLabel(line) : line, SAMPLE_WORDS));
}

/** Whether the lines are rows of addresses with no kinds, all written alike. */
function isList(sample: readonly string[], address: RegExp): boolean {
  const rows = sampleRows(sample);
  const hasRows = rows.some((row) => row.length !== 1);
  return hasRows && rows.flat().every((word) => address.test(word));
}

const PREFIXED = /^0x[\da-f]+$/i;
const BARE = /^(?!f$)[\da-f]+$/i;
/** In a list, as exercises give them, `0140` is decimal. */
const PADDED_HEXADECIMAL_DIGITS = 8;
const LARGEST_USUAL_ACCESS = 64;

/** Numbers that would all be in page 0 are pages, unless an option says that they are addresses. */
function arePages(numbers: readonly string[], context: FormatContext): boolean {
  if (context.pageSize ?? context.configuredPageSize ?? context.radix) return false;
  return numbers.every((text) => Number(text) < DEFAULT_PAGE_SIZE);
}

/** A page size or a radix makes plain numbers addresses, unless a short trace is then one page. */
function areMeantAsAddresses(sample: readonly string[], context: FormatContext): boolean {
  const { pageSize = DEFAULT_PAGE_SIZE, radix } = context;
  if (context.pageSize === undefined && radix === undefined) return false;
  const words = sampleRows(sample).flat();
  if (!words.every((word) => BARE.test(word) || PREFIXED.test(word))) return false;
  if (radix !== 16 && !words.some((word) => /^\d/.test(word))) return false;
  const value = (word: string): number => parseInt(word, /[a-fx]/i.test(word) ? 16 : radix);
  return sample.length >= SAMPLE_LINES || words.some((word) => value(word) >= pageSize);
}

function recognises(sample: readonly string[], context: FormatContext): boolean {
  if (isList(sample, PREFIXED)) return !arePages(sampleRows(sample).flat(), context);
  if (areMeantAsAddresses(sample, context)) return true;
  if (sample.filter(looksLikeAccess).length * 2 < sample.length) return false;
  const accesses = sample.map(split);
  const numbers = accesses.map((access) => access?.address ?? '');
  const arePlain = numbers.every((text) => /^(?:0|[1-9]\d*)$/.test(text));
  return !(arePlain && accesses.every((access) => !access?.size) && arePages(numbers, context));
}

/** Traces put a size, a process or a count of instructions there. No access has a size of 0. */
function isThirdFieldSize(accesses: readonly Access[], context: FormatContext): boolean {
  const values = accesses.flatMap(({ size }) => (size === undefined ? [] : Number(size)));
  if (values.length === 0) return true;
  const isSize = !values.includes(0);
  const start = `--columns ${accesses[0].kindIsFirst ? 'op,address' : 'address,op'}`;
  context.notice({
    text: isSize
      ? 'the third field was taken as a size in bytes'
      : 'the third field was ignored: it has a 0, so it is not a size',
    advice: `say what it is with ${start},pid or ${start},size or ${start},-`,
    likely:
      values.every((value) => isPowerOfTwo(value) && value <= LARGEST_USUAL_ACCESS) &&
      values.some((value) => value > 2),
  });
  return isSize;
}

function openList(sample: readonly string[], context: FormatContext): LineReader {
  const rows = sampleRows(sample);
  checkIsList(rows, 'an address', context);
  const addresses = AddressMapper.guessing(context, rows.flat(), PADDED_HEXADECIMAL_DIGITS);
  let isFirst = true;
  return {
    description: addresses.description,
    addresses,
    read(line) {
      const words = wordsOf(isFirst ? withoutLabel(line) : line);
      isFirst = false;
      for (const word of words) addresses.access(word, 1, READ, 0);
    },
  };
}

function openAccesses(sample: readonly string[], context: FormatContext): LineReader {
  const sampled = sample.flatMap((line) => split(line) ?? []);
  const hasKinds = sampled.some(({ flags }) => flags !== undefined);
  const addresses = AddressMapper.guessing(
    context,
    sampled.map(({ address }) => address),
    hasKinds ? undefined : PADDED_HEXADECIMAL_DIGITS,
  );
  const hasSizes = isThirdFieldSize(sampled, context);
  return {
    description: addresses.description,
    addresses,
    read(line) {
      const access = split(line);
      if (!access) {
        throw new BadLine(
          `${quoted(line)} is not an access; write an address, then R or W, or add --columns`,
        );
      }
      const size = hasSizes && access.size !== undefined ? parseSize(access.size) : 1;
      addresses.access(access.address, size, access.flags ?? READ, 0);
    },
  };
}

/** One access a line, or rows of addresses that are read. */
export const addresses: TraceFormat = {
  name: 'addresses',
  recognises,
  open: (sample, context) =>
    (isList(sample, PREFIXED) || isList(sample, BARE) ? openList : openAccesses)(sample, context),
};
