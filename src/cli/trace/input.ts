/** A trace file or standard input, as text in pieces: unzipped, decoded and never whole in memory. */
import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { PagewalkError } from '../../support/errors.js';
import { detectEncoding, streamDecoder } from '../../support/text.js';
import { errorCode, withFile } from '../host/files.js';

/** How much of the text decides its encoding. */
const HEAD_BYTES = 1 << 16;

/** How files start that are often given in place of a trace, and what to do about each. */
const NOT_TEXT = [
  ['\x7fELF', 'is a program; record its trace with: pagewalk run FILE --record-trace TRACE'],
  ['PK\x03\x04', 'is a zip archive or a spreadsheet; unpack it, or save it as CSV'],
  ['\xfd7zXZ', 'is compressed with xz; unpack it, or use gzip'],
  ['\x28\xb5\x2f\xfd', 'is compressed with zstd; unpack it, or use gzip'],
  ['BZh9', 'is compressed with bzip2; unpack it, or use gzip'],
];

/** Reads `path`, or standard input for `-`. Messages call it `name`. */
export async function* tracePieces(path: string, name: string): AsyncGenerator<string> {
  try {
    const raw = await peek(path === '-' ? process.stdin : createReadStream(path));
    const isGzip = raw.head[0] === 0x1f && raw.head[1] === 0x8b;
    const { head, all } = isGzip ? await peek(gunzip(raw.all)) : raw;
    const other = NOT_TEXT.find(([start]) => head.toString('latin1', 0, start.length) === start);
    if (other) throw new PagewalkError('data', `${name} ${other[1]}`);
    const decode = streamDecoder(detectEncoding(head));
    for await (const piece of all) yield decode(piece);
    yield decode();
  } catch (error) {
    if (errorCode(error).startsWith('Z_')) {
      throw new PagewalkError('data', `${name}: the gzip data is damaged or cut short`);
    }
    withFile('read', name, () => {
      throw error;
    });
  }
}

function gunzip(pieces: AsyncIterable<Buffer>): Readable {
  // A failure destroys the last stream, and so reaches whoever reads from it.
  return pipeline(Readable.from(pieces), createGunzip({ chunkSize: HEAD_BYTES }), () => {});
}

/** A stream's first bytes, and the whole stream with those bytes still in it. */
async function peek(stream: Readable): Promise<{ head: Buffer; all: AsyncIterable<Buffer> }> {
  const pieces: AsyncIterableIterator<Buffer> = stream[Symbol.asyncIterator]();
  const first: Buffer[] = [];
  for (let size = 0; size < HEAD_BYTES;) {
    const { done, value } = await pieces.next();
    if (done) break;
    first.push(value);
    size += value.length;
  }
  const head = Buffer.concat(first);
  async function* all(): AsyncGenerator<Buffer> {
    try {
      yield head;
      yield* pieces;
    } finally {
      stream.destroy();
    }
  }
  return { head, all: all() };
}
