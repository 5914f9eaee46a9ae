/** Linux executables, libraries and line tables made by hand, so that their tests need no compiler. */
import * as elf from '../../src/isa/elf-format.js';
import { build } from '../guest.js';

/** Where code starts in each file. */
export const CODE = 0x200;
const TABLE = elf.IDENT_SIZE + elf.sizeOf(elf.HEADER);
const NAME = 0x180;

/**
 * One segment that holds the headers and then `source`, which must not use its own addresses. A
 * program is at 0x00400000 and a library at 0. `sections` are more sections, by name.
 */
export function linuxFile(source, { library = false, interpreter = '', sections = {} } = {}) {
  const code = build(`__start: ${source}`, { delaySlots: true }).segments[0].bytes;
  const base = library ? 0 : 0x400000;
  const size = CODE + code.length;
  const names = Buffer.from(`\0${Object.keys(sections).join('\0')}\0`);
  const bodies = [names, ...Object.values(sections).map((bytes) => Buffer.from(bytes))];
  let offset = size;
  const sectionTable = bodies.map(({ length }, index) => ({
    name: index && names.indexOf(`${Object.keys(sections)[index - 1]}\0`),
    offset: (offset += length) - length,
    size: length,
  }));
  const programs = [
    { type: 1, address: base, fileSize: size, memorySize: size, flags: 5 },
    { type: 1, address: base + 0x10000, fileSize: 64, memorySize: 0x3000, flags: 6 },
    ...(interpreter ? [{ type: 3, offset: NAME, fileSize: interpreter.length + 1 }] : []),
  ];
  const head = Buffer.alloc(CODE);
  head.set([...elf.MAGIC, elf.CLASS_32, elf.LITTLE_ENDIAN, 1]);
  const header = {
    type: library ? 3 : 2,
    machine: elf.MACHINE_MIPS,
    entry: base + CODE,
    programOffset: TABLE,
    programSize: elf.sizeOf(elf.PROGRAM_HEADER),
    programCount: programs.length,
    sectionOffset: offset,
    sectionSize: elf.sizeOf(elf.SECTION_HEADER),
    sectionCount: bodies.length,
  };
  head.set(elf.pack(elf.HEADER, [header]), elf.IDENT_SIZE);
  head.set(elf.pack(elf.PROGRAM_HEADER, programs), TABLE);
  head.write(interpreter, NAME);
  return Buffer.concat([head, code, ...bodies, elf.pack(elf.SECTION_HEADER, sectionTable)]);
}

/** A sysroot that holds one file, /ld.so. */
export function sysrootWith(bytes) {
  return {
    resolve: (name) => name,
    read: (name) => (name === 'ld.so' ? bytes : undefined),
    list: (name) => (name === '' ? ['ld.so'] : undefined),
  };
}

const word = (value) => [0, 8, 16, 24].map((shift) => (value >>> shift) & 0xff);
const text = (string) => [...Buffer.from(`${string}\0`)];
const sized = (bytes) => [...word(bytes.length), ...bytes];

/** Says that 8 bytes at the entry are a.c:10, the next 4 are a.c:12, and the 4 after are lib/b.h:7. */
export function lineTable(version) {
  // A line base of -5, a line range of 14, and special opcodes from 13.
  const opcodes = [
    1,
    ...(version >= 4 ? [1] : []),
    1,
    0xfb,
    14,
    13,
    0,
    1,
    1,
    1,
    1,
    0,
    0,
    0,
    1,
    0,
    0,
    1,
  ];
  const names =
    version < 5
      ? [text('lib'), 0, text('a.c'), 0, 0, 0, text('b.h'), 1, 0, 0, 0]
      : [
          1,
          1,
          8,
          2,
          text('/src'),
          text('lib'),
          2,
          1,
          8,
          2,
          0x0f,
          3,
          text('a.c'),
          0,
          text('a.c'),
          0,
          text('b.h'),
          1,
        ];
  const special = (bytes, lines) => 13 + (lines + 5) + 14 * bytes;
  const rows = [
    [0, 5, 2, ...word(0x400000 + CODE)], // set the address
    [3, 9, 1], // add 9 to the line, and make a row
    [special(8, 2)],
    [4, 2, special(4, -5)], // in file 2
    [2, 4, 0, 1, 1], // add 4 to the address, and end
  ];
  return sized([
    version,
    0,
    ...(version === 5 ? [4, 0] : []),
    ...sized([...opcodes, ...names.flat()]),
    ...rows.flat(),
  ]);
}
