/** The parts of little-endian ELF32 that the reader and the writer share. */

export const MAGIC = [0x7f, 0x45, 0x4c, 0x46] as const;
export const CLASS_32 = 1;
export const LITTLE_ENDIAN = 1;
export const MACHINE_MIPS = 8;
/** Other loaders map a file in pages of this size, within which offsets and addresses must agree. */
export const LOADER_PAGE = 4096;
/** The identification bytes come before `HEADER`. */
export const IDENT_SIZE = 16;

export const FileType = { object: 1, executable: 2, shared: 3 } as const;
export const ProgramType = { load: 1, dynamic: 2, interpreter: 3, stack: 0x6474e551 } as const;
export const ProgramFlag = { execute: 1, write: 2, read: 4 } as const;
export const SectionType = { bits: 1, symbols: 2, strings: 3, zeros: 8 } as const;
export const SectionFlag = { write: 1, allocate: 2, execute: 4 } as const;
export const ABSOLUTE_SECTION = 0xfff1;
/** Symbols of higher types name sections and files. */
export const FUNCTION_SYMBOL = 2;

/**
 * Two sections of our own, in JSON. One holds what an assembled program needs to run as its source
 * does. The other holds that source, under a name that makes `strip` remove it.
 */
export const RUN_SECTION = '.pagewalk';
export const SOURCE_SECTION = '.debug_pagewalk';
export const SECTION_VERSION = 1;

/** A record's fields in order, with the bytes that each takes. */
export type RecordLayout<Field extends string> = Readonly<Record<Field, 1 | 2 | 4>>;
export type Fields<Layout> = Record<keyof Layout, number>;

export const HEADER = {
  type: 2,
  machine: 2,
  version: 4,
  entry: 4,
  programOffset: 4,
  sectionOffset: 4,
  flags: 4,
  headerSize: 2,
  programSize: 2,
  programCount: 2,
  sectionSize: 2,
  sectionCount: 2,
  namesSection: 2,
} as const;

export const PROGRAM_HEADER = {
  type: 4,
  offset: 4,
  address: 4,
  physicalAddress: 4,
  fileSize: 4,
  memorySize: 4,
  flags: 4,
  alignment: 4,
} as const;

export const SECTION_HEADER = {
  name: 4,
  type: 4,
  flags: 4,
  address: 4,
  offset: 4,
  size: 4,
  link: 4,
  info: 4,
  alignment: 4,
  entrySize: 4,
} as const;

/** The high four bits of `info` say whether it is global, and the low four what it names. */
export const SYMBOL = { name: 4, address: 4, size: 4, info: 1, other: 1, section: 2 } as const;

export function sizeOf(layout: RecordLayout<string>): number {
  return Object.values<number>(layout).reduce((sum, width) => sum + width, 0);
}

export function unpack<F extends string>(
  layout: RecordLayout<F>,
  bytes: Uint8Array,
): Record<F, number> {
  const record = {} as Record<F, number>;
  let offset = 0;
  for (const field in layout) {
    record[field] = 0;
    for (let i = 0; i < layout[field]; i++) record[field] += bytes[offset++] * 256 ** i;
  }
  return record;
}

/** A field that is not given is zero. */
export function pack<F extends string>(
  layout: RecordLayout<F>,
  records: readonly Partial<Record<NoInfer<F>, number>>[],
): Uint8Array {
  const bytes = new Uint8Array(records.length * sizeOf(layout));
  let offset = 0;
  for (const record of records) {
    for (const field in layout) {
      for (let i = 0; i < layout[field]; i++) bytes[offset++] = (record[field] ?? 0) >>> (8 * i);
    }
  }
  return bytes;
}

export function isElf(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, index) => bytes[index] === byte);
}
