/** DWARF's line table, versions 2 to 5: which line of which file each instruction came from. */
import type { LineEntry } from './image.js';

/** Past these, the table is refused. */
const MOST_ROWS = 4_000_000;
const MOST_FILES = 100_000;
const LONGEST_STRING = 4096;

const Standard = {
  extended: 0,
  copy: 1,
  advancePc: 2,
  advanceLine: 3,
  setFile: 4,
  constantAddPc: 8,
  fixedAdvancePc: 9,
} as const;
const Extended = { endSequence: 1, setAddress: 2 } as const;
const Content = { path: 1, folder: 2 } as const;
const Form = { string: 0x08, stringAt: 0x0e, number: 0x0f, lineStringAt: 0x1f } as const;
/** The bytes that each form of a fixed size takes. */
const FORM_SIZES: Readonly<Partial<Record<number, number>>> = {
  0x0b: 1,
  0x05: 2,
  0x06: 4,
  0x07: 8,
  0x1e: 16,
};

const utf8 = new TextDecoder();

/** Its message says what is wrong with the table. */
export class DwarfError extends Error {}

export interface DwarfSections {
  readonly lines: Uint8Array;
  readonly strings: Uint8Array;
  readonly lineStrings: Uint8Array;
}

export interface SourcePath {
  /** As the compiler was given it. */
  readonly name: string;
  /** The folder that the compiler ran in. Only version 5 has it here. */
  readonly folder: string;
}

export interface LineTable {
  readonly files: SourcePath[];
  /** In the table's order. */
  readonly lines: LineEntry[];
}

class Cursor {
  constructor(
    private readonly bytes: Uint8Array,
    private at = 0,
  ) {}

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  /** The next `size` bytes, which this one then skips. */
  take(size: number): Cursor {
    if (this.at + size > this.bytes.length) throw new DwarfError('it is cut short');
    return new Cursor(this.bytes.subarray(this.at, (this.at += size)));
  }

  byte(): number {
    if (this.done) throw new DwarfError('it is cut short');
    return this.bytes[this.at++];
  }

  fixed(size: number): number {
    let value = 0;
    for (let index = 0; index < size; index++) value += this.byte() * 256 ** index;
    return value;
  }

  /** A LEB128 number: seven bits a byte, the lowest first. */
  varying(signed = false): number {
    for (let value = 0, scale = 1; scale < 2 ** 70;) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      scale *= 128;
      if (byte < 0x80) return signed && byte & 0x40 ? value - scale : value;
    }
    throw new DwarfError('a number in it is too long');
  }

  string(): string {
    const length = this.bytes.subarray(this.at, this.at + LONGEST_STRING).indexOf(0);
    if (length < 0) throw new DwarfError('a name in it has no end');
    return utf8.decode(this.bytes.subarray(this.at, (this.at += length + 1) - 1));
  }
}

function isAbsolutePath(path: string): boolean {
  return /^([a-z]:)?[\\/]/i.test(path);
}

interface Named {
  path: string;
  folder: number;
}

/** Before version 5: folders, then files, each list ended by an empty name and counted from 1. */
function readOldNames(header: Cursor): [folders: string[], files: Named[]] {
  const folders = [''];
  for (let path; (path = header.string());) folders.push(path);
  const files = [{ path: '', folder: 0 }];
  for (let path; (path = header.string());) {
    const [folder] = [header.varying(), header.varying(), header.varying()];
    files.push({ path, folder });
  }
  return [folders, files];
}

function readForm(header: Cursor, form: number, sections: DwarfSections): string | number {
  const size = FORM_SIZES[form];
  if (size) return header.fixed(size);
  if (form === Form.number) return header.varying();
  if (form === Form.string) return header.string();
  if (form === Form.stringAt) return new Cursor(sections.strings, header.fixed(4)).string();
  if (form === Form.lineStringAt) return new Cursor(sections.lineStrings, header.fixed(4)).string();
  throw new DwarfError(`it uses the unknown form ${form}`);
}

/** From version 5, a list starts by saying what fields its entries have. */
function readList(header: Cursor, sections: DwarfSections): Named[] {
  const fields = Array.from({ length: header.byte() }, () => [header.varying(), header.varying()]);
  const length = header.varying();
  if (length > (fields.length > 0 ? MOST_FILES : 0))
    throw new DwarfError('it names too many files');
  return Array.from({ length }, () => {
    const entry = { path: '', folder: 0 };
    for (const [content, form] of fields) {
      const value = readForm(header, form, sections);
      if (content === Content.path) entry.path = String(value);
      if (content === Content.folder) entry.folder = Number(value);
    }
    return entry;
  });
}

function readPaths(header: Cursor, version: number, sections: DwarfSections): SourcePath[] {
  const [folders, files] =
    version < 5
      ? readOldNames(header)
      : [readList(header, sections).map(({ path }) => path), readList(header, sections)];
  return files.map(({ path, folder }) => {
    const bare = isAbsolutePath(path) || !folders[folder] || folders[folder] === folders[0];
    return { name: bare ? path : `${folders[folder]}/${path}`, folder: folders[0] ?? '' };
  });
}

type AddLine = (address: number, size: number, path: SourcePath, line: number) => void;

/** One compilation's part: a header, and a program whose output is rows of address, file and line. */
function readUnit(unit: Cursor, sections: DwarfSections, add: AddLine): void {
  const version = unit.fixed(2);
  if (version < 2 || version > 5) throw new DwarfError(`it has version ${version}`);
  if (version === 5) unit.take(2);
  const header = unit.take(unit.fixed(4));
  const addressUnit = header.byte();
  header.take(version >= 4 ? 2 : 1);
  const [lineBase, lineRange, firstSpecial] = [
    (header.byte() << 24) >> 24,
    header.byte(),
    header.byte(),
  ];
  if (lineRange === 0 || firstSpecial === 0) throw new DwarfError('its header is not valid');
  const operandCounts = Array.from({ length: firstSpecial - 1 }, () => header.byte());
  const paths = readPaths(header, version, sections);

  let now = { address: 0, file: 1, line: 1 };
  let last: typeof now | undefined;
  // A linker leaves the rows of a function that it has dropped, and starts them at 0.
  let dropped = true;
  const advance = (opcode: number): void => {
    now.address += Math.floor((opcode - firstSpecial) / lineRange) * addressUnit;
  };
  const endRow = (): void => {
    const path = last && paths[last.file];
    if (last && path && !dropped && now.address > last.address && last.line > 0)
      add(last.address, now.address - last.address, path, last.line);
    last = { ...now };
  };

  while (!unit.done) {
    const opcode = unit.byte();
    if (opcode >= firstSpecial) {
      advance(opcode);
      now.line += lineBase + ((opcode - firstSpecial) % lineRange);
      endRow();
    } else if (opcode === Standard.extended) {
      const operands = unit.take(unit.varying());
      const operation = operands.byte();
      if (operation === Extended.setAddress) now.address = operands.fixed(4);
      if (operation === Extended.setAddress && !last) dropped = now.address === 0;
      if (operation !== Extended.endSequence) continue;
      endRow();
      [now, last, dropped] = [{ address: 0, file: 1, line: 1 }, undefined, true];
    } else if (opcode === Standard.copy) endRow();
    else if (opcode === Standard.advancePc) now.address += unit.varying() * addressUnit;
    else if (opcode === Standard.advanceLine) now.line += unit.varying(true);
    else if (opcode === Standard.setFile) now.file = unit.varying();
    else if (opcode === Standard.constantAddPc) advance(255);
    else if (opcode === Standard.fixedAdvancePc) now.address += unit.fixed(2);
    else for (let count = operandCounts[opcode - 1]; count > 0; count--) unit.varying();
  }
}

/** Throws a `DwarfError` if the table is damaged. Only files that have code are listed. */
export function readLineTable(sections: DwarfSections): LineTable {
  const table: LineTable = { files: [], lines: [] };
  const indexes = new Map<string, number>();
  const add: AddLine = (address, size, path, line) => {
    if (!Number.isSafeInteger(address + size) || line >= 2 ** 32) return;
    if (!indexes.has(path.name)) indexes.set(path.name, table.files.push(path) - 1);
    if (table.lines.length >= MOST_ROWS || table.files.length > MOST_FILES)
      throw new DwarfError('it is too long');
    table.lines.push({ address, size, file: indexes.get(path.name) ?? 0, line });
  };
  for (const all = new Cursor(sections.lines); !all.done;)
    readUnit(all.take(all.fixed(4)), sections, add);
  return table;
}
