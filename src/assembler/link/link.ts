/** The second pass: every label has its address, so the pieces can be filled in. */
import {
  segmentAt,
  type Image,
  type LineEntry,
  type ProgramSymbol,
  type SourceFile,
} from '../../isa/image.js';
import { STATIC_START } from '../../isa/layout.js';
import { PagewalkError } from '../../support/errors.js';
import { didYouMean } from '../../support/suggest.js';
import { writeData } from '../layout/data.js';
import { Mistake, printable, type Diagnostics } from '../diagnostics.js';
import type { Evaluator } from '../resolve/evaluate.js';
import { expand } from '../instructions/instruction.js';
import type { Item } from '../read/item.js';
import { isText, type Piece } from '../layout/layout.js';
import type { Symbols } from '../resolve/symbols.js';

const LOST_AT = 'this expands to instructions that overwrite $at before they read it';
const SPLIT_SLOT = 'this expands to several instructions, and only the first is in the delay slot';

/** The bytes of `image` that a stored piece occupies. */
export function bytesOf(image: Image, { address, size }: Piece): Uint8Array {
  const segment = segmentAt(image, address);
  const offset = address - (segment?.address ?? 0);
  return segment?.bytes.subarray(offset, offset + size) ?? new Uint8Array();
}

export function fillSegments(
  image: Image,
  pieces: readonly Piece[],
  values: Evaluator,
  diagnostics: Diagnostics,
): void {
  let delaySlot = -1;
  for (const piece of pieces) {
    const { item, kind, address, size } = piece;
    if (kind === 'zeros') continue;
    const bytes = bytesOf(image, piece);
    diagnostics.attempt(item.line, () => {
      if (kind === 'data') return writeData(item, bytes, values, diagnostics);
      const { words, transfers, lostAt } = expand(item, values);
      for (let i = 0; i < size; i++) bytes[i] = words[i >> 2] >>> (8 * (i & 3));
      if (lostAt) diagnostics.warn(item.line, item.statement.name, LOST_AT);
      if (address === delaySlot && size > 4)
        diagnostics.warn(item.line, item.statement.name, SPLIT_SLOT);
      if (transfers && image.delaySlots) delaySlot = address + size;
    });
  }
}

/** Code from a macro belongs to the line that used the macro. */
export function lineTable(pieces: readonly Piece[], files: readonly SourceFile[]): LineEntry[] {
  const indexes = new Map(files.map((file, index) => [file, index]));
  const entries: LineEntry[] = [];
  const code = pieces.filter(({ kind, address }) => kind !== 'zeros' && isText(address));
  for (const { item, address, size } of code.sort((a, b) => a.address - b.address)) {
    const source = item.line.caller ?? item.line;
    const entry = { address, size, file: indexes.get(source.file) ?? 0, line: source.number };
    const last = entries.at(-1);
    if (
      last?.file === entry.file &&
      last.line === entry.line &&
      last.address + last.size === address
    ) {
      entries[entries.length - 1] = { ...last, size: last.size + size };
    } else entries.push(entry);
  }
  return entries;
}

function labelsOf(symbols: Symbols): [name: string, definition: Item][] {
  const definitions = symbols.scopes.flatMap((scope) => [...scope]);
  return definitions.filter(([, item]) => item.statement.kind !== 'constant');
}

export function symbolTable(symbols: Symbols): ProgramSymbol[] {
  return labelsOf(symbols)
    .map(([name, item]) => ({
      name,
      address: item.address ?? 0,
      global: symbols.globals.get(name) === item,
    }))
    .sort((a, b) => a.address - b.address || Number(a.global) - Number(b.global));
}

/** Where the program starts: at `chosen`, else `__start`, else `main`, if it has such a label. */
export function entryLabel(
  symbols: Symbols,
  diagnostics: Diagnostics,
  chosen?: string,
): number | undefined {
  const labels = labelsOf(symbols);
  const globals = labels.filter(([name, item]) => symbols.globals.get(name) === item);
  const find = (wanted: string): Item | undefined =>
    (globals.find(([name]) => name === wanted) ?? labels.find(([name]) => name === wanted))?.[1];
  const item =
    chosen !== undefined
      ? find(chosen)
      : (find('__start') ?? find('main') ?? globals.find(([name]) => /^main$/i.test(name))?.[1]);
  if (!item && chosen !== undefined && !diagnostics.failed) {
    throw unknownEntry(
      chosen,
      labels.map(([name]) => name),
    );
  }
  if (item && (item.address ?? 0) >= STATIC_START && !diagnostics.failed) {
    diagnostics.attempt(item.line, () => {
      throw new Mistake(
        item.statement.name,
        `the program starts here, ${isText(item.address ?? 0) ? 'in a handler' : 'among the data'}; put .text before it`,
      );
    });
  }
  return item?.address;
}

export function unknownEntry(name: string, labels: readonly string[]): PagewalkError {
  const message = `--entry ${name}: the program has no such label${didYouMean(name, labels)}`;
  return new PagewalkError('usage', printable(message));
}
