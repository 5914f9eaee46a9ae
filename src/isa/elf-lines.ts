/** The source lines of an executable that was compiled with `-g`. */
import { DwarfError, type LineTable, readLineTable, type SourcePath } from './dwarf.js';
import type { ElfFile } from './elf-file.js';
import type { Image, LineEntry } from './image.js';

const COMPRESSED = 0x800;

/** The text of a source file, if it can be found. */
export type SourceFinder = (path: SourcePath) => string | undefined;

export interface LineOptions {
  /** Without it, files have names and line numbers but no text. */
  readonly findSource?: SourceFinder;
  /** Leaves out the lines of files that were not found, such as the C library's. */
  readonly onlyFound?: boolean;
  readonly warn?: (message: string) => void;
}

function tableOf(file: ElfFile): LineTable {
  const [lines, strings, lineStrings] = ['line', 'str', 'line_str'].map((part) => {
    const section = file.section(`.debug_${part}`);
    if (section && section.flags & COMPRESSED)
      throw new DwarfError('it is compressed; build with -gz=none');
    return file.slice(section?.offset ?? 0, section?.size ?? 0, 'line table');
  });
  return readLineTable({ lines, strings, lineStrings });
}

/** In address order, with no two that overlap, and neighbours of one line joined. */
function tidied(entries: LineEntry[]): LineEntry[] {
  const kept: LineEntry[] = [];
  for (const entry of entries.sort((a, b) => a.address - b.address)) {
    const last = kept.at(-1);
    const end = last ? last.address + last.size : 0;
    if (entry.address < end || entry.address + entry.size > 2 ** 32) continue;
    if (last?.file === entry.file && last.line === entry.line && entry.address === end)
      kept[kept.length - 1] = { ...last, size: last.size + entry.size };
    else kept.push(entry);
  }
  return kept;
}

/** The file that holds `main` comes first. A damaged table costs only the lines, with a warning. */
export function readLines(
  file: ElfFile,
  base: number,
  main: number | undefined,
  { findSource, onlyFound, warn }: LineOptions,
): Pick<Image, 'sources' | 'lines'> {
  let table: LineTable = { files: [], lines: [] };
  try {
    table = tableOf(file);
  } catch (error) {
    if (!(error instanceof DwarfError)) throw error;
    warn?.(`${file.name}: its table of source lines is left out, because ${error.message}`);
  }
  const first = table.lines.find(({ address }) => base + address === main)?.file;
  const files = table.files
    .map((path, index) => ({ index, name: path.name, text: findSource?.(path) }))
    .filter(({ text }) => text !== undefined || !onlyFound)
    .sort((a, b) => Number(b.index === first) - Number(a.index === first));
  const places = new Map(files.map(({ index }, place) => [index, place]));
  const lines = table.lines.flatMap((entry) => {
    const place = places.get(entry.file);
    return place === undefined ? [] : [{ ...entry, address: base + entry.address, file: place }];
  });
  return {
    sources: files.map(({ name, text }) => ({
      name: name.replace(/\p{Cc}/gu, '?'),
      lines: text?.split(/\r\n?|\n/) ?? [],
    })),
    lines: tidied(lines),
  };
}
