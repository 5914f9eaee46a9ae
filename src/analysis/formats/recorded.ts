/**
 * The format that `--record-trace` writes: a header, then process, kind and address for each
 * reference. X is an instruction fetch. A long trace has version 2, which is in compact.ts.
 *
 *     pagewalk-trace version=1 page-size=4096
 *     1 X 0x00400000
 *     1 W 0x10010000
 *     1 X 0x00400000 retry
 */
import { RecordKind } from '../../machine/reference-log.js';
import { formatSize, hex } from '../../support/format.js';
import { type ReferenceSink, RETRY, WRITE } from '../trace/reference.js';
import { CompactReader, RETRIED } from './compact.js';
import { AddressMapper, parseAccess } from './fields.js';
import { BadLine, quoted, type TraceFormat } from './format.js';

const VERSIONS = { plain: 1, compact: 2 } as const;
const SIGNATURE = /^pagewalk-trace\b/i;
const REFERENCE = /^(\d{1,9})\s+([RWX])\s+(0x[\da-f]{1,8})(\s+retry)?$/i;

export function recordedHeader(pageSize: number, form: keyof typeof VERSIONS): string {
  return `pagewalk-trace version=${VERSIONS[form]} page-size=${pageSize}\n`;
}

export function recordedLine(
  process: number,
  kind: 'R' | 'W' | 'X',
  address: number,
  retry: boolean,
): string {
  return `${process} ${kind} ${hex(address)}${retry ? ' retry' : ''}\n`;
}

function readHeader(header: string): { pageSize: number; isCompact: boolean } {
  const version = /\sversion=(\d{1,9})\b/i.exec(header)?.[1];
  const pageSize = /\spage-size=([1-9]\d{0,8})\b/i.exec(header)?.[1];
  const isCompact = Number(version) === VERSIONS.compact;
  if (version !== undefined && Number(version) !== VERSIONS.plain && !isCompact) {
    throw new BadLine(`this trace has version ${version}; a newer pagewalk is needed to read it`);
  }
  if (SIGNATURE.test(header) && version && pageSize)
    return { pageSize: Number(pageSize), isCompact };
  throw new BadLine(`expected a header such as "${recordedHeader(4096, 'plain').trim()}"`);
}

function compactReader(sink: ReferenceSink, pageSize: number): CompactReader {
  return new CompactReader((kind, address, process) => {
    const flags = (kind % RETRIED === RecordKind.store ? WRITE : 0) | (kind >= RETRIED ? RETRY : 0);
    sink.reference(Math.floor(address / pageSize), flags, process);
  });
}

export const recorded: TraceFormat = {
  name: 'pagewalk',
  recognises: (sample) => SIGNATURE.test(sample[0]),
  open(sample, context) {
    const { pageSize: recordedSize, isCompact } = readHeader(sample[0]);
    const pageSize = context.pageSize ?? context.configuredPageSize ?? recordedSize;
    const mapper = new AddressMapper({ ...context, pageSize }, 16);
    const compact = isCompact ? compactReader(context.sink, pageSize) : undefined;
    let isHeader = true;
    return {
      description: `a recorded run, ${formatSize(pageSize)} pages`,
      addresses: mapper,
      read(line) {
        if (compact && !isHeader) return compact.read(line);
        const fields = REFERENCE.exec(line);
        if (fields) {
          const flags = parseAccess(fields[2]) | (fields[4] ? RETRY : 0);
          mapper.access(fields[3], 1, flags, Number(fields[1]));
        } else if (!isHeader) {
          throw new BadLine(`${quoted(line)} is not a reference such as "1 R 0x10010000"`);
        }
        isHeader = false;
      },
      end: () => compact?.end(),
    };
  },
};
