import { disassemble } from '../../isa/disassemble.js';
import type { Image } from '../../isa/image.js';
import { hex, plural } from '../../support/format.js';
import { printable } from '../diagnostics.js';
import type { Piece } from '../layout/layout.js';
import { bytesOf } from './link.js';

const BYTES_SHOWN = 12;
const CONTENTS_WIDTH = 42;

function codeRows(bytes: Uint8Array, start: number, image: Image): [number, string][] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Array.from({ length: bytes.length >> 2 }, (_, index) => {
    const [address, word] = [start + 4 * index, view.getUint32(4 * index, true)];
    return [address, `${hex(word).slice(2)}  ${disassemble(word, address, image)}`];
  });
}

function rowsOf(piece: Piece, image: Image): [address: number, contents: string][] {
  const { address, size, kind } = piece;
  if (kind === 'zeros') return [[address, `(${plural(size, 'zero byte')})`]];
  const bytes = bytesOf(image, piece);
  if (kind === 'code') return codeRows(bytes, address, image);
  const shown = [...bytes.subarray(0, BYTES_SHOWN)].map((byte) => hex(byte, 2).slice(2));
  return [[address, `${shown.join(' ')}${size > BYTES_SHOWN ? ' ...' : ''}`]];
}

function symbolRows({ symbols }: Image): string[] {
  const rows = symbols.map(
    (s) => `${hex(s.address)}  ${s.global ? 'global' : 'local '}  ${s.name}`,
  );
  return rows.length > 0 ? ['', 'Symbols', ...rows] : [];
}

function finish(rows: readonly string[]): string {
  return rows.map((row) => `${printable(row).trimEnd()}\n`).join('');
}

/** Each statement's address, words and real instructions beside its source, and then the labels. */
export function sourceListing(image: Image, pieces: readonly Piece[]): string {
  const rows: string[] = [];
  let previous: Piece['item']['line'] | undefined;
  for (const piece of pieces) {
    if (piece.kind === 'zeros' && piece.item.address !== piece.address) continue;
    const line = piece.item.line.caller ?? piece.item.line;
    if (line.file !== previous?.file) rows.push(...(previous ? [''] : []), line.file.name);
    let source =
      line === previous
        ? ''
        : `${String(line.number).padStart(5)}  ${line.file.lines[line.number - 1]}`;
    previous = line;
    for (const [address, contents] of rowsOf(piece, image)) {
      rows.push(`${hex(address)}  ${contents.padEnd(CONTENTS_WIDTH)}${source}`);
      source = '';
    }
  }
  return finish(rows.concat(symbolRows(image)));
}

/** The listing of an executable that has no source: its code, disassembled, and its labels. */
export function imageListing(image: Image): string {
  const code = [...image.segments, ...(image.kernelSegments ?? [])]
    .filter(({ executable }) => executable)
    .flatMap(({ bytes, address }) => codeRows(bytes, address, image))
    .map(([address, contents]) => `${hex(address)}  ${contents}`);
  return finish([image.name, ...code, ...symbolRows(image)]);
}
