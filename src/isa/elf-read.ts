import { formatCount, formatSize, hex } from '../support/format.js';
import { isDialect } from './dialects.js';
import { ElfFile, type ProgramHeader, SEE_DOCS } from './elf-file.js';
import * as elf from './elf-format.js';
import { type LineOptions, readLines } from './elf-lines.js';
import {
  sortedByMode,
  type Image,
  type LineEntry,
  type LinuxHeaders,
  type ProgramSymbol,
  type Segment,
  type SourceFile,
} from './image.js';
import {
  DEVICES_START,
  GLOBAL_POINTER,
  LOWEST_ADDRESS,
  MAPPINGS_START,
  TEXT_START,
  USER_END,
} from './layout.js';
import { MAX_KERNEL_BYTES, MAX_SEGMENTS, MAX_STORED_BYTES, MAX_SYMBOLS } from './limits.js';

const LONGEST_PATH = 1024;

type Label = Pick<ProgramSymbol, 'name' | 'address'>;
type Json = Readonly<Record<string, unknown>>;

interface RunSection extends Pick<Image, 'delaySlots' | 'dialect' | 'globalPointer'> {
  /** The addresses of segments that are read-only, whatever their headers say. */
  readonly readOnly: readonly number[];
}

function readSegments(file: ElfFile, run: RunSection | undefined, base: number): Segment[] {
  const readOnly = new Set(run?.readOnly);
  const loads = file.loads().map((load) => ({ ...load, address: base + load.address }));
  if (loads.length > MAX_SEGMENTS) file.refuse(`has over ${formatCount(MAX_SEGMENTS)} segments`);
  let stored = 0;
  let end = 0;
  return loads.map(({ address, offset, fileSize, memorySize, flags }) => {
    const limit = run && address >= USER_END ? DEVICES_START : MAPPINGS_START;
    if (address < LOWEST_ADDRESS || address + memorySize > limit) {
      const range = `${hex(LOWEST_ADDRESS)} to ${hex(MAPPINGS_START - 1)}`;
      file.refuse(`has a segment at ${hex(address)} that does not fit in ${range}; ${SEE_DOCS}`);
    }
    if (address < end) file.refuse(`is damaged: two segments overlap at ${hex(address)}`);
    if (fileSize > memorySize) file.refuse('is damaged: a segment is smaller than its contents');
    const bytes = file.slice(offset, fileSize, `segment at ${hex(address)}`);
    end = address + memorySize;
    stored += fileSize;
    if (stored > MAX_STORED_BYTES) {
      file.refuse(`has over ${formatSize(MAX_STORED_BYTES)} of code and initialised data`);
    }
    return {
      address,
      bytes: new Uint8Array(bytes),
      size: memorySize,
      writable: (flags & elf.ProgramFlag.write) !== 0 && !readOnly.has(address),
      executable: (flags & elf.ProgramFlag.execute) !== 0,
    };
  });
}

/** A file that was linked for Linux loads its own headers. */
function readLinuxHeaders(file: ElfFile, base: number): LinuxHeaders | undefined {
  const { programOffset, programCount } = file.header;
  const ofType = (type: number): ProgramHeader | undefined =>
    file.programs.find((one) => one.type === type);
  const first = file
    .loads()
    .find(({ offset, fileSize }) => offset <= programOffset && programOffset < offset + fileSize);
  const named = ofType(elf.ProgramType.interpreter);
  if (named && (!first || named.fileSize > LONGEST_PATH))
    file.refuse('is damaged: it is dynamically linked, but cannot be given to an interpreter');
  if (!first) return undefined;
  const path =
    named &&
    new TextDecoder().decode(file.slice(named.offset, named.fileSize, "interpreter's name"));
  return {
    headers: base + first.address + programOffset - first.offset,
    headerCount: programCount,
    executableStack: ((ofType(elf.ProgramType.stack)?.flags ?? 0) & elf.ProgramFlag.execute) !== 0,
    ...(path !== undefined && { interpreter: path.split('\0')[0] }),
  };
}

function readSymbols(file: ElfFile, base: number): ProgramSymbol[] {
  const table = file.sections.find(({ type }) => type === elf.SectionType.symbols);
  if (!table) return [];
  const count = Math.floor(table.size / elf.sizeOf(elf.SYMBOL));
  if (count > MAX_SYMBOLS) file.refuse(`has over ${formatCount(MAX_SYMBOLS)} symbols; strip it`);
  return file
    .table(elf.SYMBOL, table.offset, count, 'symbol table', table.entrySize)
    .filter(({ info, section }) => (info & 15) <= elf.FUNCTION_SYMBOL && section !== 0)
    .map(({ name, address, info, section }) => ({
      name: file.string(table.link, name).replace(/\p{Cc}/gu, '?'),
      address: section === elf.ABSOLUTE_SECTION ? address : base + address,
      global: info >> 4 !== 0,
    }))
    .filter(({ name }) => name !== '')
    .sort((a, b) => a.address - b.address);
}

/** A C library has many names for one function. The last names it, so `malloc` follows `__malloc`. */
export function byAddressAndPlainness(a: Label, b: Label): number {
  const oddness = ({ name }: Label): number => name.search(/[^_]|$/) * 100 + name.length;
  return a.address - b.address || oddness(b) - oddness(a);
}

function isObject(value: unknown): value is Json {
  return typeof value === 'object' && value !== null;
}

function isUnsigned(value: unknown): value is number {
  return typeof value === 'number' && value === value >>> 0;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** One of the sections that `writeElf` adds, if the file has it. `check` vouches for its shape. */
function ownSection<T>(file: ElfFile, name: string, check: (json: Json) => boolean): T | undefined {
  const text = file.text(name);
  if (text === undefined) return undefined;
  const json = parseJson(text);
  if (isObject(json) && isUnsigned(json.version) && json.version > elf.SECTION_VERSION) {
    file.refuse('was written by a later version of pagewalk; assemble it again');
  }
  if (!isObject(json) || !check(json)) file.refuse(`is damaged: its ${name} section is not valid`);
  return json as T;
}

function isRunSection({ delaySlots, dialect, globalPointer, readOnly }: Json): boolean {
  if (dialect !== undefined && !isDialect(dialect)) return false;
  return typeof delaySlots === 'boolean' && isUnsigned(globalPointer) && Array.isArray(readOnly);
}

function isSourceFile(value: unknown): value is SourceFile {
  if (!isObject(value) || typeof value.name !== 'string' || !Array.isArray(value.lines))
    return false;
  return value.lines.every((line) => typeof line === 'string');
}

function isSourceMap({ sources, lines }: Json): boolean {
  if (!Array.isArray(sources) || !sources.every(isSourceFile) || !Array.isArray(lines))
    return false;
  return lines.every(
    (entry: Partial<LineEntry> | null) =>
      isObject(entry) &&
      [entry.address, entry.size, entry.file, entry.line].every(isUnsigned) &&
      Number(entry.file) < sources.length,
  );
}

/** Loads a little-endian ELF32 executable. Refuses any other file, with the reason. */
export function readElf(bytes: Uint8Array, name: string, options: LineOptions = {}): Image {
  const file = new ElfFile(bytes, name);
  const run = ownSection<RunSection>(file, elf.RUN_SECTION, isRunSection);
  if (file.movable && file.header.entry === 0) file.refuse('is a shared library, not a program');
  const base = file.movable ? TEXT_START : 0;
  const linux = readLinuxHeaders(file, base);
  const loaded = sortedByMode(readSegments(file, run, base));
  if ((loaded.kernelSegments ?? []).reduce((sum, { size }) => sum + size, 0) > MAX_KERNEL_BYTES)
    file.refuse(`has over ${formatSize(MAX_KERNEL_BYTES)} of .ktext and .kdata`);
  const entry = base + file.header.entry;
  const inCode = loaded.segments.some(
    (s) => s.executable && entry >= s.address && entry <= s.address + s.size,
  );
  if (!inCode || entry % 4 !== 0) {
    file.refuse(`starts at ${hex(entry)}, where it has no instruction; ${SEE_DOCS}`);
  }
  const symbols = readSymbols(file, base);
  if (linux && !run) symbols.sort(byAddressAndPlainness);
  const main = symbols.find((symbol) => symbol.name === 'main')?.address;
  const { sources, lines } =
    ownSection<Pick<Image, 'sources' | 'lines'>>(file, elf.SOURCE_SECTION, isSourceMap) ??
    readLines(file, base, main, options);
  const linkersPointer = symbols.find((symbol) => symbol.name === '_gp')?.address;
  return {
    name: name.replace(/.*[\\/]/, ''),
    entry,
    globalPointer: run?.globalPointer ?? linkersPointer ?? GLOBAL_POINTER,
    delaySlots: run?.delaySlots ?? true,
    ...(run ? {} : { compiled: true }),
    ...(linux && !run && { linux }),
    ...(run?.dialect && { dialect: run.dialect }),
    ...loaded,
    symbols,
    sources,
    lines,
  };
}
