/** The spelling of registers, numbers, characters and strings. */
import { Cop0, REGISTER_NAMES } from '../../isa/registers.js';

const REGISTERS = new Map<string, number>([
  ...REGISTER_NAMES.flatMap((name, number): [string, number][] => [
    [`$${name}`, number],
    [`$${number}`, number],
    [`$0${number}`, number],
  ]),
  ['$s8', 30],
  ['$kt0', 26],
  ['$kt1', 27],
]);

/** Coprocessor 0's by the R3000's names and MARS's, and the floating-point control register. */
const CONTROL_REGISTERS = new Map<string, number>([
  ...Object.entries(Cop0).map(([name, number]): [string, number] => [name.toLowerCase(), number]),
  ['vaddr', Cop0.BadVAddr],
  ['fcsr', 31],
]);

const ESCAPES: Readonly<Record<string, number>> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  '"': 34,
  "'": 39,
  '\\': 92,
};

const ESCAPE = /(\\(?:[0-3][0-7]{2}|[0-7]{1,2}|[xX][0-9a-fA-F]{1,2}|u[0-9a-fA-F]{4}|.))/su;

const utf8 = new TextEncoder();

export function registerNumber(text: string): number | undefined {
  return REGISTERS.get(text.toLowerCase());
}

export function floatRegisterNumber(text: string): number | undefined {
  return /^\$f([12]?\d|3[01])$/i.test(text) ? Number(text.slice(2)) : undefined;
}

export function flagNumber(text: string): number | undefined {
  return /^\$fcc[0-7]$/i.test(text) ? Number(text.slice(4)) : undefined;
}

/** `EPC`, `$epc` and `c0_epc` are all the same. */
export function controlRegisterNumber(text: string): number | undefined {
  return CONTROL_REGISTERS.get(text.toLowerCase().replace(/^\$?(c0_)?/, ''));
}

/** The value of a decimal, `0x`, `0b` or octal number. As in MARS, 010 is 8 and 09 is 9. */
export function numberValue(text: string): bigint | undefined {
  if (text.length > 100 || !/^(\d+|0x[\da-f]+|0b[01]+)$/i.test(text)) return undefined;
  return BigInt(/^0[0-7]+$/.test(text) ? `0o${text}` : text);
}

/** Whether SPIM, which has no octal, reads `text` as another number than MARS does. */
export function isAmbiguousOctal(text: string): boolean {
  return /^0+[1-7][0-7]+$/.test(text);
}

/** The byte that an escape stands for, or else its text. An unknown one stands for itself. */
function unescaped(escape: string): number | string {
  const body = escape.slice(1);
  if (/^[0-7]/.test(body)) return parseInt(body, 8);
  if (/^x./i.test(body)) return parseInt(body.slice(1), 16);
  if (/^u./.test(body)) return String.fromCharCode(parseInt(body.slice(1), 16));
  return ESCAPES[body] ?? escape;
}

function pieces(text: string): (number | string)[] {
  return text
    .split(ESCAPE)
    .map((piece, index) => (index % 2 === 1 ? unescaped(piece) : piece))
    .filter((piece) => piece !== '');
}

/** MARS knows few escapes and no octal. Before any other character, it drops the backslash. */
export function asMarsReads(text: string): string {
  return text.replace(/\\(.)/gsu, (escape, letter: string) => {
    if (letter === '0') return '\\000';
    return /[ntrbf\\'"]/.test(letter) ? escape : letter;
  });
}

/** The UTF-8 bytes of what stands between a string's quotes. */
export function stringBytes(text: string): number[] {
  return pieces(text).flatMap((piece) =>
    typeof piece === 'number' ? piece : [...utf8.encode(piece)],
  );
}

/** The code of what stands between single quotes, if that is one character. */
export function characterValue(text: string): number | undefined {
  const [piece, ...others] = pieces(text);
  if (others.length > 0) return undefined;
  if (typeof piece === 'number') return piece;
  return [...piece].length === 1 ? piece.codePointAt(0) : undefined;
}
