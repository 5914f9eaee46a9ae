/**
 * The format that `--record-trace` writes: a header, then process, kind and address for each
 * reference. X is an instruction fetch.
 *
 *     pagewalk-trace version=1 page-size=4096
 *     1 X 0x00400000
 *     1 W 0x10010000
 *     1 X 0x00400000 retry
 */
import { formatSize, hex } from '../../support/format.js';
import { RETRY } from '../trace/reference.js';
import { AddressMapper, parseAccess } from './fields.js';
import { BadLine, quoted, type TraceFormat } from './format.js';

const VERSION = 1;
const SIGNATURE = /^pagewalk-trace\b/i;
const REFERENCE = /^(\d{1,9})\s+([RWX])\s+(0x[\da-f]{1,8})(\s+retry)?$/i;

export function recordedHeader(pageSize: number): string {
  return `pagewalk-trace version=${VERSION} page-size=${pageSize}\n`;
}

export function recordedLine(
  process: number,
  kind: 'R' | 'W' | 'X',
  address: number,
  retry: boolean,
): string {
  return `${process} ${kind} ${hex(address)}${retry ? ' retry' : ''}\n`;
}

function pageSizeIn(header: string): number {
  const version = /\sversion=(\d{1,9})\b/i.exec(header)?.[1];
  const pageSize = /\spage-size=([1-9]\d{0,8})\b/i.exec(header)?.[1];
  if (version !== undefined && Number(version) !== VERSION) {
    throw new BadLine(`this trace has version ${version}; a newer pagewalk is needed to read it`);
  }
  if (SIGNATURE.test(header) && version && pageSize) return Number(pageSize);
  throw new BadLine(`expected a header such as "${recordedHeader(4096).trim()}"`);
}

export const recorded: TraceFormat = {
  name: 'pagewalk',
  recognises: (sample) => SIGNATURE.test(sample[0]),
  open(sample, context) {
    const recordedSize = pageSizeIn(sample[0]);
    const pageSize = context.pageSize ?? context.configuredPageSize ?? recordedSize;
    const mapper = new AddressMapper({ ...context, pageSize }, 16);
    let isHeader = true;
    return {
      description: `a recorded run, ${formatSize(pageSize)} pages`,
      addresses: mapper,
      read(line) {
        const fields = REFERENCE.exec(line);
        if (fields) {
          const flags = parseAccess(fields[2]) | (fields[4] ? RETRY : 0);
          mapper.access(fields[3], 1, flags, Number(fields[1]));
        } else if (!isHeader) {
          throw new BadLine(`${quoted(line)} is not a reference such as "1 R 0x10010000"`);
        }
        isHeader = false;
      },
    };
  },
};
