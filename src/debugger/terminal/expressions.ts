/** The values and places that commands take. */
import { kernelNames } from '../../assembler/read/kernel-inc.js';
import { type Image, sourceLineAt } from '../../isa/image.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Process } from '../../kernel/records/process.js';
import { PagewalkError } from '../../support/errors.js';
import { hex } from '../../support/format.js';
import { didYouMean } from '../../support/suggest.js';
import { addressesOfLine, type Breakpoint } from '../breakpoints.js';
import { coprocessor0, floatRegisters, type CoprocessorRegister } from '../inspect/coprocessors.js';
import { modeServing } from '../inspect/handler.js';
import { codeAround, imageAt, peekWord } from '../inspect/memory.js';
import { registerValues } from '../inspect/tables.js';

export function refuse(message: string): never {
  throw new PagewalkError('usage', message);
}

export function outside(address: number): never {
  return refuse(
    `${hex(address)} is outside the address space; "info regions" lists what is inside`,
  );
}

/** The program and the TLB handler, the one that is running first. */
export function imagesInView(kernel: Kernel, process: Process): Image[] {
  const images = [process.program.image, ...(kernel.handler ? [kernel.handler.mode.image] : [])];
  return modeServing(kernel, process) ? images.reverse() : images;
}

/** With a TLB handler, the names of `kernel.inc` are labels too. */
export function labelOf(kernel: Kernel, process: Process, name: string): number | undefined {
  for (const { symbols } of imagesInView(kernel, process)) {
    const symbol = symbols.findLast((each) => each.name === name);
    if (symbol) return symbol.address;
  }
  return kernel.handler && kernelNames(kernel.config.pageSize).find(([each]) => each === name)?.[1];
}

/** The register of a coprocessor that `typed` names, with or without its `$`. */
export function coprocessorRegister(
  kernel: Kernel,
  process: Process,
  typed: string,
): CoprocessorRegister | undefined {
  const wanted = typed.replace('$', '').toLowerCase();
  return [...floatRegisters(kernel, process), ...coprocessor0(kernel, process)].find(
    ({ name }) => name.toLowerCase() === wanted,
  );
}

function register(kernel: Kernel, process: Process, typed: string): number {
  const all = registerValues(kernel, process);
  const name = typed.slice(1).toLowerCase();
  const found = all.find(
    ([each], number) => each === name || (number < 32 && `${number}` === name),
  );
  const names = all.map(([each]) => `$${each}`);
  return (
    found?.[1] ??
    coprocessorRegister(kernel, process, typed)?.bits ??
    refuse(`unknown register ${typed}${didYouMean(typed, names)}`)
  );
}

function atom(kernel: Kernel, process: Process, token: string): number {
  if (token.startsWith('$')) return register(kernel, process, token);
  if (/^\d/.test(token)) {
    return Number(token) < 2 ** 32 ? Number(token) : refuse(`${token} is not a 32-bit number`);
  }
  if (!/^[\p{L}_.]/u.test(token)) refuse(`expected a number, a label or a register, not ${token}`);
  const address =
    labelOf(kernel, process, token) ?? coprocessorRegister(kernel, process, token)?.bits;
  if (address !== undefined) return address;
  const names = imagesInView(kernel, process).flatMap(({ symbols }) =>
    symbols.map(({ name }) => name),
  );
  return refuse(`unknown label ${token}${didYouMean(token, names)}`);
}

/**
 * Numbers, labels and registers, with `+`, `-`, `*` and parentheses, as an unsigned word. `*X` is
 * the word at X, and `8($sp)` is a sum as in assembly.
 */
export function evaluate(kernel: Kernel, process: Process, text: string): number {
  const tokens = [...(text.match(/[\p{L}\d_.$]+|\S/gu) ?? [])].reverse();
  const take = (token: string): boolean => tokens.at(-1) === token && tokens.pop() !== undefined;
  const load = (address: number): number => peekWord(kernel, process, address) ?? outside(address);
  function factor(): number {
    if (take('-')) return -factor();
    if (take('&')) return factor();
    if (take('*')) return load(factor() >>> 0);
    if (!take('('))
      return atom(
        kernel,
        process,
        tokens.pop() ?? refuse('expected a number, a label or a register'),
      );
    const inner = sum();
    return take(')') ? inner : refuse('a closing parenthesis is missing');
  }
  function product(): number {
    let value = factor();
    while (take('*')) value = Math.imul(value, factor());
    return value;
  }
  function sum(): number {
    for (let value = product(); ;) {
      if (take('+') || tokens.at(-1) === '(') value += product();
      else if (take('-')) value -= product();
      else return value;
    }
  }
  const value = sum();
  return tokens.length === 0 ? value >>> 0 : refuse(`did not expect ${tokens.pop()} there`);
}

function baseName(path: string): string {
  return path.replace(/.*[\\/]/, '');
}

/** `file`, by its path or its last part, among all the programs that run. */
function findSource(kernel: Kernel, file: string): { image: Image; index: number } {
  const images = [...new Set(kernel.processes.all.map(({ program }) => program.image))];
  if (kernel.handler) images.push(kernel.handler.mode.image);
  for (const image of images) {
    const index = image.sources.findIndex(({ name }) => name === file || baseName(name) === file);
    if (index >= 0) return { image, index };
  }
  const names = images.flatMap(({ sources }) => sources.map(({ name }) => baseName(name)));
  return refuse(`no source file is called ${file}${didYouMean(file, names)}`);
}

/** Code named as `LINE`, `FILE:LINE`, a label or `*ADDRESS`. */
export function codeAt(
  kernel: Kernel,
  process: Process,
  text: string,
): Breakpoint & { kind: 'code' } {
  const [, file, line] = /^(?:(.+):)?(\d+)$/.exec(text) ?? [];
  const own = { image: imagesInView(kernel, process)[0], index: 0 };
  const { image, index } = file ? findSource(kernel, file) : own;
  if (line !== undefined) {
    const source =
      image.sources.at(index) ?? refuse(`${image.name} has no source; name a label or *ADDRESS`);
    const addresses = addressesOfLine(image, index, Number(line));
    if (addresses.length === 0) refuse(`${source.name} has no code at or after line ${line}`);
    return { kind: 'code', image, addresses };
  }
  const address = evaluate(kernel, process, text.replace(/^\*/, ''));
  // The handler's label means the handler, even where the program's `.ktext` has the same address.
  const owner = imagesInView(kernel, process).find(({ symbols }) =>
    symbols.some(({ name }) => name === text),
  );
  if (owner && owner === kernel.handler?.mode.image && sourceLineAt(owner, address))
    return { kind: 'code', image: owner, addresses: [address] };
  const { start, end } = codeAround(kernel, process, address);
  if (address < start || address >= end || address % 4 !== 0)
    refuse(`no instruction starts at ${hex(address)}; to stop when data changes, use watch`);
  return { kind: 'code', image: imageAt(kernel, process, address), addresses: [address] };
}
