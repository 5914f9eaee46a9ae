import { LOADER_PAGE } from '../../isa/elf-format.js';
import type { Segment } from '../../isa/image.js';
import { MAX_SEGMENTS } from '../../isa/limits.js';
import { GENERAL_VECTOR } from '../../isa/tlb-handler.js';
import { formatCount, hex } from '../../support/format.js';
import { Fatal, Mistake, placeOf, type Diagnostics } from '../diagnostics.js';
import { isText, type Piece } from '../layout/layout.js';

/** A run of reserved zeros this long, the smallest page, is left out of the executable. */
const SHORTEST_HOLE = 1024;

const CROWDED_VECTOR = '; only 32 instructions fit before this vector, so jump to the rest';

interface Extent {
  readonly address: number;
  storedEnd: number;
  end: number;
}

/** Whether `piece`, which starts no earlier than `extent`, can be part of it. */
function joins(extent: Extent, { address, kind }: Piece): boolean {
  if (isText(address) !== isText(extent.address)) return false;
  // A loader wipes the whole first page of a segment that is only zeros, so none shares a page.
  if (kind === 'zeros')
    return address <= extent.end || address - (address % LOADER_PAGE) < extent.end;
  return address <= extent.end && address - extent.storedEnd < SHORTEST_HOLE;
}

/** Segments, still blank, that cover `pieces`. Only reserved zeros may overlap anything. */
export function makeSegments(pieces: readonly Piece[], diagnostics: Diagnostics): Segment[] {
  const extents: Extent[] = [];
  let lastStored: Piece | undefined;
  for (const piece of pieces.toSorted((a, b) => a.address - b.address)) {
    const { address, size, item } = piece;
    let extent = extents.at(-1);
    if (!extent || !joins(extent, piece)) {
      const end = Math.max(address, extent?.end ?? 0);
      if (extent) extent.end = Math.min(extent.end, address);
      extents.push((extent = { address, storedEnd: address, end }));
    }
    const overlapped = piece.kind !== 'zeros' && address < extent.storedEnd && lastStored;
    extent.end = Math.max(extent.end, address + size);
    if (piece.kind !== 'zeros' && address + size > extent.storedEnd) {
      extent.storedEnd = address + size;
      lastStored = piece;
    }
    diagnostics.attempt(item.line, () => {
      const { name } = item.statement;
      if (extents.length > MAX_SEGMENTS) {
        throw new Fatal(name, `the program has over ${formatCount(MAX_SEGMENTS)} separate pieces`);
      }
      if (overlapped) {
        const hint = address === GENERAL_VECTOR ? CROWDED_VECTOR : '';
        throw new Mistake(
          name,
          `${hex(address)} is already used by ${placeOf(overlapped.item.line)}${hint}`,
        );
      }
    });
  }
  return extents.map(({ address, storedEnd, end }) => ({
    address,
    bytes: new Uint8Array(storedEnd - address),
    size: end - address,
    writable: !isText(address),
    executable: isText(address),
  }));
}
