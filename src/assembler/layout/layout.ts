/** The first pass: gives every statement its address and size. */
import {
  DATA_START,
  DEVICES_START,
  KERNEL_DATA_START,
  KERNEL_TEXT_START,
  MAPPINGS_START,
  STATIC_START,
  TEXT_START,
} from '../../isa/layout.js';
import { MAX_KERNEL_BYTES, MAX_STORED_BYTES } from '../../isa/limits.js';
import { formatSize, hex } from '../../support/format.js';
import { dataSize } from './data.js';
import { Fatal, Mistake, Unsupported, type Diagnostics } from '../diagnostics.js';
import { COMMONS, DATA_WIDTHS, LISTS, SECTIONS, type SectionName } from '../parse/directives.js';
import type { Evaluator } from '../resolve/evaluate.js';
import { expand, FORMS } from '../instructions/instruction.js';
import { isOperation, type Item, type Unit } from '../read/item.js';
import { MAX_ALIGNMENT_POWER } from '../limits.js';
import { syntaxError } from '../read/syntax-errors.js';
import { wordOf, type Operand, type Operation } from '../parse/syntax.js';
import { MAPPED_IO } from '../unsupported.js';

/** The memory that one statement takes. */
export interface Piece {
  readonly item: Item<Operation>;
  readonly address: number;
  readonly size: number;
  /** `zeros` are reserved by `.space` or by alignment. */
  readonly kind: 'code' | 'data' | 'zeros';
}

interface Section {
  readonly name: SectionName;
  readonly start: number;
  readonly end: number;
  next: number;
}

function newSection(name: SectionName, start: number, end: number, next = start): Section {
  return { name, start, end, next };
}

/** Whether `address` lies in `.text` or `.ktext`. */
export function isText(address: number): boolean {
  return address < STATIC_START || (address >= KERNEL_TEXT_START && address < KERNEL_DATA_START);
}

export class Layout {
  /** In the order of the source. */
  readonly pieces: Piece[] = [];
  /** The addresses that directives such as `.ktext 0x80000080` gave. */
  readonly origins: number[] = [];
  private readonly sections = {
    text: newSection('text', TEXT_START, STATIC_START),
    data: newSection('data', STATIC_START, MAPPINGS_START, DATA_START),
    ktext: newSection('ktext', KERNEL_TEXT_START, KERNEL_DATA_START),
    kdata: newSection('kdata', KERNEL_DATA_START, DEVICES_START),
  };
  private section = this.sections.text;
  /** Labels of what comes next. Alignment moves them along with it. */
  private pending: Item[] = [];
  private alignsData = true;
  private misplacedCode = false;
  private stored = 0;
  private inKernel = 0;

  constructor(
    private readonly values: Evaluator,
    private readonly diagnostics: Diagnostics,
  ) {}

  addUnit(unit: Unit): void {
    this.enter(this.sections.text);
    for (const item of unit.items) {
      if (COMMONS.has(item.statement.name.text.toLowerCase())) continue;
      item.address = this.section.next;
      if (item.statement.kind === 'label') this.pending.push(item);
      if (item.statement.kind === 'constant')
        this.diagnostics.attempt(item.line, () => this.values.checkConstant(item));
      if (isOperation(item)) this.diagnostics.attempt(item.line, () => this.place(item));
    }
  }

  /** Reserves the data of `.comm` and its kin, after all other data. */
  addCommons(commons: readonly Item<Operation>[]): void {
    const { data } = this.sections;
    this.enter(data);
    for (const { address, size } of this.pieces) {
      if (address < data.end) data.next = Math.max(data.next, address + size);
    }
    for (const item of commons) {
      this.diagnostics.attempt(item.line, () => {
        const [, size, alignment] = item.statement.operands;
        const boundary = alignment && this.number(alignment, item, 1, 2 ** MAX_ALIGNMENT_POWER);
        this.align(item, Math.max(4, boundary ?? 0));
        this.take(item, this.number(size, item, 0, MAPPINGS_START), 'zeros');
      });
    }
  }

  private place(item: Item<Operation>): void {
    const name = item.statement.name.text.toLowerCase();
    const section = SECTIONS.get(name);
    if (section) this.switchTo(this.sections[section], item);
    else if (FORMS.has(name)) this.placeInstruction(item);
    else if (LISTS.has(name)) {
      if (this.alignsData) this.align(item, DATA_WIDTHS.get(name) ?? 1);
      this.take(item, dataSize(item, this.values), 'data');
    } else if (name === '.space') {
      this.take(item, this.number(this.onlyOperand(item), item, 0, MAPPINGS_START), 'zeros');
    } else if (name === '.align') {
      const power = this.number(this.onlyOperand(item), item, 0, MAX_ALIGNMENT_POWER);
      if (power === 0) this.alignsData = false;
      this.align(item, 2 ** power);
    }
  }

  private placeInstruction(item: Item<Operation>): void {
    if (!isText(this.section.start)) {
      if (this.misplacedCode) return;
      this.misplacedCode = true;
      const text = this.section.name.replace('data', 'text');
      throw new Mistake(
        item.statement.name,
        `an instruction among the data; put .${text} before it`,
      );
    }
    this.align(item, 4);
    this.take(item, 4 * expand(item, this.values).words.length, 'code');
  }

  private enter(section: Section): void {
    this.section = section;
    this.pending = [];
    this.alignsData = true;
    this.misplacedCode = false;
  }

  private switchTo(section: Section, item: Item<Operation>): void {
    this.enter(section);
    const { name, operands, rest } = item.statement;
    const first = wordOf(operands[0]);
    if (first && this.values.isOtherName(first, item)) {
      // As in MARS, where `.text main` and `.data segment` assemble.
      const message = `only an address may follow ${name.text}; the rest of the line is ignored`;
      return this.diagnostics.warn(item.line, first, message);
    }
    if (rest.text) throw syntaxError(rest);
    if (operands.length === 0) return;
    const operand = this.onlyOperand(item);
    const address = this.number(operand, item, -Infinity, Infinity) >>> 0;
    if (address >= DEVICES_START) throw new Unsupported(operand, MAPPED_IO);
    if (address < section.start || address >= section.end) {
      const range = `${hex(section.start)} to ${hex(section.end - 1)}`;
      throw new Mistake(operand, `the ${section.name} segment lies from ${range}`);
    }
    this.origins.push((section.next = address));
  }

  private align(item: Item<Operation>, boundary: number): void {
    const padding = (boundary - (this.section.next % boundary)) % boundary;
    if (padding === 0) return;
    const labels = this.pending;
    this.take(item, padding, 'zeros');
    for (const moved of [...labels, item]) moved.address = this.section.next;
    this.pending = labels;
  }

  private take(item: Item<Operation>, size: number, kind: Piece['kind']): void {
    const { section } = this;
    const { name } = item.statement;
    item.address = section.next;
    if (size === 0) return;
    if (section.next + size > section.end) {
      throw new Fatal(name, `the ${section.name} segment is full: it ends at ${hex(section.end)}`);
    }
    if (section.start >= KERNEL_TEXT_START && (this.inKernel += size) > MAX_KERNEL_BYTES) {
      throw new Fatal(
        name,
        `.ktext and .kdata exceed ${formatSize(MAX_KERNEL_BYTES)}; put large arrays in .data`,
      );
    }
    if (kind !== 'zeros') this.stored += size;
    if (this.stored > MAX_STORED_BYTES) {
      const most = formatSize(MAX_STORED_BYTES);
      throw new Fatal(
        name,
        `code and initialised data exceed ${most}; use .space for large arrays`,
      );
    }
    this.pieces.push({ item, address: section.next, size, kind });
    section.next += size;
    this.pending = [];
  }

  private onlyOperand({ statement: { name, operands } }: Item<Operation>): Operand {
    if (operands.length !== 1)
      throw new Mistake(operands[1] ?? name, `${name.text} takes one number`);
    return operands[0];
  }

  private number(operand: Operand, item: Item, least: number, most: number): number {
    if (operand.kind !== 'value') throw new Mistake(operand, 'expected a number');
    const number = this.values.now(operand.value, item);
    if (number < least || number > most) {
      throw new Mistake(operand, `expected a number from ${least} to ${most}, not ${number}`);
    }
    return number;
  }
}
