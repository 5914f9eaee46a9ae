/** Places, code, memory and translations as the terminal shows them. */
import { disassemble } from '../../isa/disassemble.js';
import { type Image, type SourceFile, sourceLineAt, symbolAt } from '../../isa/image.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Process } from '../../kernel/records/process.js';
import { Pte } from '../../machine/page-table-format.js';
import { alignColumns } from '../../report/tabular.js';
import { formatCount, hex } from '../../support/format.js';
import type { Breakpoint } from '../breakpoints.js';
import type { CoprocessorRegister } from '../inspect/coprocessors.js';
import { cursorOf, imageAt, peekByte, peekWord } from '../inspect/memory.js';
import type { PolicyItem, PolicyView } from '../inspect/policy.js';
import { registerValues, type Table } from '../inspect/tables.js';
import { entryLetters, type TableWord, type Translation } from '../inspect/translation.js';
import { outside } from './expressions.js';

const LONGEST_STRING = 200;

export function showAddress(image: Image, address: number): string {
  const symbol = symbolAt(image, address);
  return symbol ? `${hex(address)} <${symbol}>` : hex(address);
}

export function showInstruction(kernel: Kernel, process: Process, address: number): string {
  const image = imageAt(kernel, process, address);
  const word = peekWord(kernel, process, address);
  const mark = address === cursorOf(kernel, process) ? '=>' : '  ';
  const text = word === undefined ? '' : `:  ${disassemble(word, address, image)}`;
  return `${mark} ${showAddress(image, address)}${text}`;
}

/** The line that a process is at, and its instruction. */
export function showPlace(kernel: Kernel, process: Process): string[] {
  const pc = cursorOf(kernel, process);
  const source = sourceLineAt(imageAt(kernel, process, pc), pc);
  const who = kernel.processes.all.length > 1 ? `[process ${process.pid}] ` : '';
  const instruction = showInstruction(kernel, process, pc);
  return source
    ? [`${who}${source.file}:${source.line}  ${source.text}`, instruction]
    : [who + instruction];
}

export function showSource(
  file: SourceFile,
  first: number,
  count: number,
  current?: number,
): string[] {
  return file.lines.slice(first - 1, first - 1 + count).map((text, i) => {
    const mark = first + i === current ? '=>' : '  ';
    return `${mark} ${String(first + i).padStart(4)}  ${text}`.trimEnd();
  });
}

export function showBreakpoint(breakpoint: Breakpoint): string {
  if (breakpoint.kind === 'event') return `on ${breakpoint.name}`;
  if (breakpoint.kind === 'watch')
    return `on the word at ${hex(breakpoint.address)} in process ${breakpoint.pid}`;
  const { image, addresses } = breakpoint;
  const source = sourceLineAt(image, addresses[0]);
  const more = addresses.length > 1 ? `, and ${addresses.length - 1} more` : '';
  return `at ${showAddress(image, addresses[0])}${source ? `, ${source.file}:${source.line}` : ''}${more}`;
}

export function showTable({ heading, rows, total }: Table, ifEmpty: string): string[] {
  if (total === 0) return [ifEmpty];
  const lines = alignColumns([heading, ...rows])
    .trimEnd()
    .split('\n');
  if (rows.length === total) return lines;
  return [
    ...lines,
    `${formatCount(rows.length)} of ${formatCount(total)} rows; add the number of a row to start there.`,
  ];
}

function showPolicyItem(item: PolicyItem | number): string {
  if (typeof item === 'number') return `${formatCount(item)} more`;
  const { frame, page, figure } = item;
  const place = frame === undefined ? `page ${page}` : `frame ${frame}`;
  return figure === undefined ? place : `${place} has ${figure}`;
}

export function showPolicy(view: PolicyView | undefined): string[] {
  if (!view) return ['The policy shows nothing beyond what info frames has.'];
  return [
    ...view.values.map((pair) => pair.join(': ')),
    ...view.hands.map(([label, frame]) => `${label}: frame ${frame}`),
    ...view.lines.map(
      ({ label, items }) => `${label}: ${items.map(showPolicyItem).join(', ') || 'none'}`,
    ),
  ];
}

export function showRegisters(kernel: Kernel, process: Process): string[] {
  const cells = registerValues(kernel, process).map(
    ([name, value]) => `${name.padStart(4)} ${hex(value)}`,
  );
  return Array.from({ length: Math.ceil(cells.length / 4) }, (_, row) =>
    cells.slice(row * 4, row * 4 + 4).join('   '),
  );
}

export function showCoprocessor(registers: readonly CoprocessorRegister[]): string[] {
  const width = Math.max(4, ...registers.map(({ name }) => name.length));
  return registers.map(({ name, bits, meaning }) =>
    `${name.padStart(width)} ${hex(bits)}   ${meaning}`.trimEnd(),
  );
}

/** A value of `size` bytes, in one of GDB's formats. */
export function showValue(value: number, format: string, size = 4): string {
  const spare = 32 - size * 8;
  const unsigned = (value << spare) >>> spare;
  if (format === 'd') return String((value << spare) >> spare);
  if (format === 'u') return String(unsigned);
  if (format === 't') return unsigned.toString(2).padStart(size * 8, '0');
  if (format === 'c') return `'${JSON.stringify(String.fromCharCode(value & 0xff)).slice(1, -1)}'`;
  return hex(unsigned, size * 2);
}

/** A zero-terminated string in quotes, and how many bytes it took. */
export function showString(kernel: Kernel, process: Process, address: number): [string, number] {
  const bytes: number[] = [];
  while (bytes.length < LONGEST_STRING) {
    const byte =
      peekByte(kernel, process, address + bytes.length) ?? outside(address + bytes.length);
    if (byte === 0) break;
    bytes.push(byte);
  }
  const text = JSON.stringify(new TextDecoder().decode(Uint8Array.from(bytes)));
  return bytes.length < LONGEST_STRING ? [text, bytes.length + 1] : [`${text}...`, bytes.length];
}

function showEntry(index: number, { at, entry }: TableWord): string {
  return `entry ${index}, at ${hex(at)}, is ${hex(entry)} (${entryLetters(entry)})`;
}

export function showTranslation(translation: Translation): string[] {
  const { address, name, fields, tlb, directory, table, frame, physical } = translation;
  const across = (cell: (field: Translation['fields'][0]) => string): string =>
    fields
      .map((field) => cell(field).padEnd(Math.max(field.bits.length, 9)))
      .join(' ')
      .trimEnd();
  const missed = translation.inSecondLevel ? 'miss, but the second level has it' : 'miss';
  const invalid = table && !(table.entry & Pte.present) ? ', not present' : '';
  return [
    `Address    ${hex(address)}${name ? ` (${name})` : ''}, in page ${hex(translation.page, 5)}`,
    `           ${across((field) => field.name)}`,
    `           ${across((field) => field.bits)}`,
    `           ${across((field) => (field.name === 'offset' ? hex(field.value, 3) : `${field.value}`))}`,
    `TLB        ${tlb ? `hit in slot ${tlb.slot}: frame ${tlb.frame}, ${tlb.writable ? 'writable' : 'read-only'}` : missed}`,
    `Directory  ${directory ? showEntry(fields[0].value, directory) : 'none: the process has ended'}`,
    `Table      ${table ? showEntry(fields[1].value, table) + invalid : 'none yet'}`,
    physical === undefined
      ? `Physical   none; the page is ${translation.whereabouts}`
      : `Physical   ${hex(physical)}: frame ${frame}, offset ${hex(fields[2].value, 3)}`,
  ];
}
