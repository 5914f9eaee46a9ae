/** Between a program's addresses and the lines that the editor shows. */
import { addressesOfLine } from '../../debugger/breakpoints.js';
import { findFile, type WorkFile } from '../../debugger/workspace.js';
import { disassemble } from '../../isa/disassemble.js';
import { type Image, segmentAt, sourceLineAt } from '../../isa/image.js';
import { hex } from '../../support/format.js';

const MOST_WORDS_A_LINE = 48;

/** An index into the workspace's files, and a line from 1. */
export interface Place {
  readonly file: number;
  readonly line: number;
}

export interface MachineWord {
  readonly address: number;
  /** The address, the word and the instruction. */
  readonly text: string;
}

/** The words that each line of one file became. */
export type MachineCode = ReadonlyMap<number, readonly MachineWord[]>;

function wordText(image: Image, address: number): string {
  const { bytes, address: start } = segmentAt(image, address) ?? image.segments[0];
  const word = [0, 1, 2, 3].reduce((sum, i) => sum | (bytes[address - start + i] << (8 * i)), 0);
  return `${hex(address).slice(2)}  ${hex(word).slice(2)}  ${disassemble(word, address, image)}`;
}

/** What the editor shows in place of an executable: its code, a word or a label to a line. */
interface Listing {
  /** The executable's own. */
  readonly contents: string;
  readonly text: string;
  /** By line, from 0. A label has the address of the word below it. */
  readonly addresses: readonly number[];
  readonly lineOf: ReadonlyMap<number, number>;
}

/** A large program takes seconds to list, and is loaded again at each change of a setting. */
let lastListing: Listing | undefined;

function listingOf(image: Image, contents: string): Listing {
  if (lastListing?.contents === contents) return lastListing;
  const labels = new Map(image.symbols.map(({ address, name }) => [address, name]));
  const [lines, addresses]: [string[], number[]] = [[], []];
  const lineOf = new Map<number, number>();
  const add = (address: number, text: string): void => {
    addresses.push(address);
    lineOf.set(address, lines.push(text));
  };
  for (const { address: start, bytes } of image.segments.filter(({ executable }) => executable)) {
    for (let address = start; address + 4 <= start + bytes.length; address += 4) {
      if (labels.has(address)) add(address, `${labels.get(address)}:`);
      add(address, `  ${wordText(image, address)}`);
    }
  }
  return (lastListing = { contents, text: lines.join('\n'), addresses, lineOf });
}

export class Places {
  readonly listing: Listing | undefined;
  private readonly executable: number;
  /** By the name of each of the image's sources: the workspace's file, or -1. */
  private readonly fileOf: ReadonlyMap<string, number>;

  constructor(
    private readonly files: readonly WorkFile[],
    readonly image: Image,
  ) {
    this.fileOf = new Map(image.sources.map(({ name }) => [name, findFile(files, name)]));
    this.executable = files.findIndex(
      ({ role, name }) => role === 'executable' && name === image.name,
    );
    this.listing = this.executable < 0 ? undefined : listingOf(image, files[this.executable].text);
  }

  /** The source line of an instruction if its file is here, and else its line in the listing. */
  at(pc: number): Place | undefined {
    const source = sourceLineAt(this.image, pc);
    const file = this.fileOf.get(source?.file ?? '') ?? -1;
    if (source && file >= 0) return { file, line: source.line };
    const line = this.listing?.lineOf.get(pc);
    return line ? { file: this.executable, line } : undefined;
  }

  /** The line that a message such as `handler.s:12: ...` is about. */
  named(message: string): Place | undefined {
    const [, name = '', line] = /^(.+?):(\d+): /.exec(message) ?? [];
    const file = this.fileOf.get(name) ?? -1;
    return file < 0 ? undefined : { file, line: Number(line) };
  }

  /** Where a breakpoint on a line stops. */
  addressesOf({ file, line }: Place): number[] {
    if (file === this.executable)
      return (line > 0 && this.listing?.addresses.slice(line - 1, line)) || [];
    return this.image.sources.flatMap(({ name }, index) =>
      this.fileOf.get(name) === file ? addressesOfLine(this.image, index, line) : [],
    );
  }

  /** By file. */
  machineCode(): MachineCode[] {
    const { image } = this;
    const code = this.files.map(() => new Map<number, MachineWord[]>());
    for (const { address: start, size, file, line } of image.lines) {
      const lines = code[this.fileOf.get(image.sources[file].name) ?? -1];
      if (!lines) continue;
      const words = lines.get(line) ?? [];
      lines.set(line, words);
      for (let at = start; at < start + size && words.length <= MOST_WORDS_A_LINE; at += 4) {
        const text = words.length < MOST_WORDS_A_LINE ? wordText(image, at) : 'and more';
        words.push({ address: at, text });
      }
    }
    return code;
  }
}
