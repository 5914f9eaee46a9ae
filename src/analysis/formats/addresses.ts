import { READ } from '../trace/reference.js';
import { accessFlags, AddressMapper, guessRadix, parseSize } from './fields.js';
import { BadLine, quoted, type TraceFormat } from './format.js';

interface Access {
  readonly address: string;
  readonly flags?: number;
  readonly size?: string;
}

/** Pin's traces start each line with the instruction's address and a colon. */
const INSTRUCTION = /^0x[\da-f]{1,16}: +(?=[rw] +0x)/i;
const MOST_FIELDS = 3;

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
  if (access.flags === undefined) return /^(?=.*[a-f])[\da-f]{6,16}$/i.test(access.address);
  if (/^[\da-f]{4,16}$/i.test(access.address)) return true;
  return access.size === undefined && /\d/.test(access.address) && /\b[rw]/i.test(line);
}

/** One access a line. */
export const addresses: TraceFormat = {
  name: 'addresses',
  recognises: (sample) => sample.filter(looksLikeAccess).length * 2 >= sample.length,
  open(sample, context) {
    const sampled = sample.map((line) => split(line)?.address ?? '');
    const mapper = new AddressMapper(context, context.radix ?? guessRadix(sampled));
    return {
      description: mapper.describe(sampled[0]),
      pageSize: mapper.pageSize,
      read(line) {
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
