import * as elf from './elf-format.js';
import { segmentAt, type Image, type Segment } from './image.js';

/** The o32 calling convention, and MIPS32 release 2. */
const FLAGS = 0x70001000;
const GLOBAL_BINDING = 0x10;

const utf8 = new TextEncoder();

type Section = Partial<elf.Fields<typeof elf.SECTION_HEADER>>;

class StringTable {
  private readonly strings = [''];
  private size = 1;

  /** Returns the offset of `text`. */
  add(text: string): number {
    const offset = this.size;
    this.strings.push(text);
    this.size += utf8.encode(text).length + 1;
    return offset;
  }

  get bytes(): Uint8Array {
    return utf8.encode(`${this.strings.join('\0')}\0`);
  }
}

class ElfWriter {
  private readonly parts: [offset: number, bytes: Uint8Array][] = [];
  private readonly sections: Section[] = [{}];
  private readonly sectionNames = new StringTable();
  /** The index of each segment's first section. */
  private readonly sectionOf = new Map<Segment | undefined, number>();
  private size = elf.IDENT_SIZE + elf.sizeOf(elf.HEADER);

  constructor(private readonly image: Image) {}

  write(): Uint8Array {
    const {
      entry,
      kernelSegments = [],
      delaySlots,
      dialect,
      globalPointer,
      sources,
      lines,
    } = this.image;
    const segments = [...this.image.segments, ...kernelSegments];
    const programOffset = this.size;
    this.size += segments.length * elf.sizeOf(elf.PROGRAM_HEADER);
    const programs = segments.map((segment) => this.addSegment(segment));
    const readOnly = segments.filter(({ writable }) => !writable).map(({ address }) => address);
    this.addJson(elf.RUN_SECTION, { delaySlots, dialect, globalPointer, readOnly });
    if (sources.length > 0) this.addJson(elf.SOURCE_SECTION, { sources, lines });
    this.addSymbols();
    const name = this.sectionNames.add('.shstrtab');
    const names = this.sectionNames.bytes;
    this.sections.push({
      name,
      type: elf.SectionType.strings,
      offset: this.append(names),
      size: names.length,
    });
    const header = {
      type: elf.FileType.executable,
      machine: elf.MACHINE_MIPS,
      version: 1,
      entry,
      programOffset,
      sectionOffset: this.append(elf.pack(elf.SECTION_HEADER, this.sections)),
      flags: FLAGS,
      headerSize: programOffset,
      programSize: elf.sizeOf(elf.PROGRAM_HEADER),
      programCount: programs.length,
      sectionSize: elf.sizeOf(elf.SECTION_HEADER),
      sectionCount: this.sections.length,
      namesSection: this.sections.length - 1,
    };
    const file = new Uint8Array(this.size);
    file.set([...elf.MAGIC, elf.CLASS_32, elf.LITTLE_ENDIAN, 1]);
    file.set(elf.pack(elf.HEADER, [header]), elf.IDENT_SIZE);
    file.set(elf.pack(elf.PROGRAM_HEADER, programs), programOffset);
    for (const [offset, bytes] of this.parts) file.set(bytes, offset);
    return file;
  }

  /** Puts `bytes` at the next offset that leaves `remainder` over a multiple of `alignment`. */
  private append(bytes: Uint8Array, alignment = 4, remainder = 0): number {
    const offset = this.size + ((remainder - this.size) & (alignment - 1));
    this.parts.push([offset, bytes]);
    this.size = offset + bytes.length;
    return offset;
  }

  private addSection(name: string, section: Section): void {
    this.sections.push({ name: this.sectionNames.add(name), alignment: 1, ...section });
  }

  private addFileSection(name: string, bytes: Uint8Array, section: Section): void {
    this.addSection(name, { ...section, offset: this.append(bytes), size: bytes.length });
  }

  private addSegment(segment: Segment): elf.Fields<typeof elf.PROGRAM_HEADER> {
    const { address, bytes, size, writable, executable } = segment;
    const { SectionFlag, SectionType, ProgramFlag } = elf;
    const offset = this.append(bytes, elf.LOADER_PAGE, address % elf.LOADER_PAGE);
    const flags =
      SectionFlag.allocate |
      (writable ? SectionFlag.write : 0) |
      (executable ? SectionFlag.execute : 0);
    const stored = bytes.length;
    this.sectionOf.set(segment, this.sections.length);
    if (stored > 0) {
      const type = SectionType.bits;
      this.addSection(executable ? '.text' : '.data', {
        type,
        flags,
        address,
        offset,
        size: stored,
      });
    }
    if (size > stored) {
      const rest = { address: address + stored, offset: offset + stored, size: size - stored };
      this.addSection('.bss', { type: SectionType.zeros, flags, ...rest });
    }
    // Other loaders write a segment's zeros themselves, and crash if it is read-only.
    const isWritten = writable || size > stored;
    return {
      type: elf.ProgramType.load,
      offset,
      address,
      physicalAddress: address,
      fileSize: stored,
      memorySize: size,
      flags:
        ProgramFlag.read |
        (isWritten ? ProgramFlag.write : 0) |
        (executable ? ProgramFlag.execute : 0),
      alignment: elf.LOADER_PAGE,
    };
  }

  private addJson(name: string, contents: object): void {
    const json = JSON.stringify({ version: elf.SECTION_VERSION, ...contents });
    this.addFileSection(name, utf8.encode(json), { type: elf.SectionType.bits });
  }

  private sectionAt(address: number): number {
    const segment = segmentAt(this.image, address);
    const first = this.sectionOf.get(segment);
    if (!segment || first === undefined) return elf.ABSOLUTE_SECTION;
    const stored = segment.bytes.length;
    return stored > 0 && address >= segment.address + stored ? first + 1 : first;
  }

  /** ELF lists local symbols first. */
  private addSymbols(): void {
    const names = new StringTable();
    const locals = this.image.symbols.filter((symbol) => !symbol.global);
    const globals = this.image.symbols.filter((symbol) => symbol.global);
    const symbols = [...locals, ...globals].map(({ name, address, global }) => ({
      name: names.add(name),
      address,
      info: global ? GLOBAL_BINDING : 0,
      section: this.sectionAt(address),
    }));
    this.addFileSection('.symtab', elf.pack(elf.SYMBOL, [{}, ...symbols]), {
      type: elf.SectionType.symbols,
      link: this.sections.length + 1,
      info: locals.length + 1,
      alignment: 4,
      entrySize: elf.sizeOf(elf.SYMBOL),
    });
    this.addFileSection('.strtab', names.bytes, { type: elf.SectionType.strings });
  }
}

/** `image` as a static executable, which `readElf` turns back into the same image. */
export function writeElf(image: Image): Uint8Array {
  return new ElfWriter(image).write();
}
