/** Checked access to the tables of an ELF file, and the refusal of files that are not for us. */
import { PagewalkError } from '../support/errors.js';
import { formatSize } from '../support/format.js';
import * as elf from './elf-format.js';

export type ProgramHeader = elf.Fields<typeof elf.PROGRAM_HEADER>;
export type SectionHeader = elf.Fields<typeof elf.SECTION_HEADER>;

const MACHINES: Readonly<Record<number, string>> = {
  2: 'SPARC',
  3: 'x86',
  20: 'PowerPC',
  21: '64-bit PowerPC',
  22: 'S/390',
  40: 'ARM',
  62: 'x86-64',
  183: 'AArch64',
  243: 'RISC-V',
  258: 'LoongArch',
};

/** Bits of the header's flags that mark code which this machine cannot run. */
const FOREIGN_CODE: readonly [mask: number, bits: number, name: string][] = [
  [0x00000020, 0x00000020, 'the n32 calling convention'],
  [0x02000000, 0x02000000, 'microMIPS'],
  [0x04000000, 0x04000000, 'MIPS16'],
  [0xf0000000, 0x90000000, 'MIPS32 release 6'],
  [0xf0000000, 0xa0000000, 'MIPS64 release 6'],
  [0x00000400, 0x00000400, "IEEE 754-2008's NaNs (-mnan=2008)"],
];

/** The segment of ABI flags, and the values of its eighth byte that mean `-mfp64`. */
const ABI_FLAGS = 0x70000003;
const WIDE_FLOAT_ABIS = [4, 6, 7];

const LONGEST_NAME = 1024;

const LARGEST_LIBRARY = 256 * 2 ** 20;
const MOST_LIBRARY_SEGMENTS = 64;

export const SEE_DOCS = 'docs/compiled-c.md gives the GCC command';

const utf8 = new TextDecoder();

export class ElfFile {
  readonly header: elf.Fields<typeof elf.HEADER>;
  readonly programs: readonly ProgramHeader[];
  readonly sections: readonly SectionHeader[];

  constructor(
    private readonly bytes: Uint8Array,
    readonly name: string,
  ) {
    if (!elf.isElf(bytes)) this.refuse('is not an ELF file');
    const h = elf.unpack(elf.HEADER, this.slice(elf.IDENT_SIZE, elf.sizeOf(elf.HEADER), 'header'));
    this.header = h;
    this.checkMachine();
    this.programs = this.table(
      elf.PROGRAM_HEADER,
      h.programOffset,
      h.programCount,
      'segment table',
      h.programSize,
    );
    this.checkType();
    this.checkFloatAbi();
    this.sections = this.table(
      elf.SECTION_HEADER,
      h.sectionOffset,
      h.sectionCount,
      'section table',
      h.sectionSize,
    );
  }

  /** `problem` continues a sentence that starts with the file's name. */
  refuse(problem: string): never {
    throw new PagewalkError('data', `${this.name} ${problem}`);
  }

  slice(offset: number, size: number, what: string): Uint8Array {
    if (size > 0 && offset + size > this.bytes.length) {
      this.refuse(`is truncated: it ends before its ${what} does; copy or build it again`);
    }
    return this.bytes.subarray(offset, offset + size);
  }

  table<F extends string>(
    layout: elf.RecordLayout<F>,
    offset: number,
    count: number,
    what: string,
    entrySize: number,
  ): Record<F, number>[] {
    if (count > 0 && entrySize !== elf.sizeOf(layout)) {
      this.refuse(`is damaged: the entries of its ${what} have the wrong size`);
    }
    const bytes = this.slice(offset, count * entrySize, what);
    return Array.from({ length: count }, (_, i) =>
      elf.unpack(layout, bytes.subarray(i * entrySize)),
    );
  }

  /** The string at `offset` of the section with the index `table`. */
  string(table: number, offset: number): string {
    const section = this.sections.at(table);
    if (!section) return '';
    const strings = this.slice(section.offset, section.size, 'string table');
    const bytes = strings.subarray(offset, offset + LONGEST_NAME);
    const end = bytes.indexOf(0);
    return utf8.decode(end < 0 ? bytes : bytes.subarray(0, end));
  }

  section(name: string): SectionHeader | undefined {
    return this.sections.find((s) => this.string(this.header.namesSection, s.name) === name);
  }

  /** The text of the section called `name`, if there is one. */
  text(name: string): string | undefined {
    const section = this.section(name);
    return section && utf8.decode(this.slice(section.offset, section.size, `${name} section`));
  }

  /** Whether it may be loaded at any address. */
  get movable(): boolean {
    return this.header.type === elf.FileType.shared;
  }

  /** The segments that take memory, in address order. */
  loads(): ProgramHeader[] {
    return this.programs
      .filter(({ type, memorySize }) => type === elf.ProgramType.load && memorySize > 0)
      .sort((a, b) => a.address - b.address);
  }

  /** The same, for a shared library that is to be mapped from its file in pages of `pageSize`. */
  libraryLoads(pageSize: number): ProgramHeader[] {
    const loads = this.loads();
    if (!this.movable || loads.length > MOST_LIBRARY_SEGMENTS)
      this.refuse('is not a shared library');
    for (const { address, offset, fileSize, memorySize } of loads) {
      this.slice(offset, fileSize, 'segments');
      if (fileSize > memorySize || address + memorySize > LARGEST_LIBRARY)
        this.refuse('is damaged: a segment has an impossible size');
      if ((address - offset) % pageSize !== 0)
        this.refuse(`cannot be mapped in pages of ${formatSize(pageSize)}`);
    }
    return loads;
  }

  private checkMachine(): void {
    const [elfClass, order] = this.bytes.subarray(elf.MAGIC.length);
    const { flags, machine: field } = this.header;
    const little = order === elf.LITTLE_ENDIAN;
    const machine = little ? field : (field >> 8) | ((field & 0xff) << 8);
    const wrong = (what: string): never =>
      this.refuse(`is for ${what}, not little-endian 32-bit MIPS; ${SEE_DOCS}`);
    if (machine !== elf.MACHINE_MIPS) wrong(MACHINES[machine] ?? `architecture ${machine}`);
    if (elfClass !== elf.CLASS_32) wrong('64-bit MIPS');
    if (!little) wrong('big-endian MIPS');
    for (const [mask, bits, name] of FOREIGN_CODE) {
      if ((flags & mask) >>> 0 === bits)
        this.refuse(`uses ${name}, which is not supported; ${SEE_DOCS}`);
    }
  }

  private checkFloatAbi(): void {
    const flags = this.programs.find(({ type }) => type === ABI_FLAGS);
    if (flags && WIDE_FLOAT_ABIS.includes(this.slice(flags.offset, 8, 'ABI flags')[7]))
      this.refuse(
        `uses 64-bit floating-point registers (-mfp64), which are not supported; ${SEE_DOCS}`,
      );
  }

  private checkType(): void {
    const { type } = this.header;
    if (type === elf.FileType.object) {
      this.refuse(`is an object file, which must be linked first; ${SEE_DOCS}`);
    }
    if (type !== elf.FileType.executable && !this.movable) this.refuse('is not an executable');
  }
}
