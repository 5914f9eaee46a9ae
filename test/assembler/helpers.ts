import { assemble, tryAssemble } from '../../src/assembler/assemble.js';
import { disassemble } from '../../src/isa/disassemble.js';

export function wordsOf(bytes) {
  return [...new Uint32Array(Uint8Array.from(bytes).buffer)];
}

/** The real instructions that `source` becomes. */
export function code(source, options = {}) {
  const [{ address, bytes }] = assemble(source, options).segments;
  return wordsOf(bytes).map((word, index) => disassemble(word, address + 4 * index));
}

/** The image of the data directives in `source`, after a program of one instruction. */
export function withData(source, options = {}) {
  return assemble(`nop\n.data\n${source}`, options);
}

export function dataBytes(source, options = {}) {
  return [...withData(source, options).segments[1].bytes];
}

export function dataWords(source, options = {}) {
  return wordsOf(dataBytes(source, options)).map((word) => word | 0);
}

export function addressOf(image, label) {
  return image.symbols.find(({ name }) => name === label)?.address;
}

/** Each diagnostic as `line:column: message`. */
export function problems(source, options = {}) {
  return tryAssemble(source, options).diagnostics.map((d) => `${d.line}:${d.column}: ${d.message}`);
}

/** Options that let `.include` find `files`, a table of names and texts. */
export function including(files) {
  return { include: (name) => (name in files ? { name, text: files[name] } : undefined) };
}
