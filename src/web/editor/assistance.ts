/** What to offer, and what to explain, at a place in assembly source. It knows no editor. */
import { hex } from '../../support/format.js';
import {
  CALLS,
  CONSTANTS,
  DIRECTIVE_TERMS,
  FLOAT_REGISTERS,
  HANDLER_NAMES,
  MNEMONICS,
  REGISTERS,
  type Term,
} from './vocabulary.js';

export const WORD = /[\p{L}\w.$]/u;
const LAST_WORD = /[\p{L}\w.$]*$/u;
const LABELS = /^(?:\s*[\p{L}\w.$]+\s*:)*\s*/u;
const DEFINITION =
  /^[ \t]*(?:\.(?:eqv|equ|macro)[ \t]+([\p{L}\w.]+)|([\p{L}_][\p{L}\w.]*)[ \t]*[:=])/gimu;
const SETS_CALL = /^li\s+\$(?:v0|2)[\s,]+(\w*)$/i;
const TEXT = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)'/g;

/** What is known of the program beside the line in hand. */
export interface Surroundings {
  /** The text of all its assembly files. */
  readonly texts: readonly string[];
  readonly labels?: ReadonlyMap<string, number>;
  readonly registers?: readonly (readonly [name: string, value: number])[];
}

/** The statement that a line's start ends in, without labels. Nothing in a comment or a string. */
function statementOf(start: string): string | undefined {
  const code = start.replace(TEXT, '0');
  return /["#]/.test(code) ? undefined : (code.split(';').at(-1) ?? '').replace(LABELS, '');
}

function definedNames(texts: readonly string[]): Term[] {
  const names = texts.flatMap((text) => [...text.matchAll(DEFINITION)].map(([, a, b]) => a ?? b));
  return [...new Set(names)].map((word) => ({ word, note: '', meaning: '' }));
}

/** The words that may end `start`, a line up to the cursor, and how much of one is typed. */
export function completions(
  start: string,
  { texts }: Surroundings,
): { typed: string; terms: readonly Term[] } | undefined {
  const statement = statementOf(start);
  if (statement === undefined) return undefined;
  const [typed] = LAST_WORD.exec(statement) ?? [''];
  const constants = texts.some((text) => /sys\.inc/i.test(text)) ? CONSTANTS : [];
  if (typed.startsWith('$f')) return { typed, terms: [...REGISTERS, ...FLOAT_REGISTERS] };
  if (typed.startsWith('$')) return { typed, terms: REGISTERS };
  if (typed === statement)
    return { typed, terms: typed.startsWith('.') ? DIRECTIVE_TERMS : MNEMONICS };
  if (SETS_CALL.test(statement) && !/^\d/.test(typed))
    return {
      typed,
      terms: constants.length > 0 ? constants.filter(({ word }) => word.startsWith('SYS_')) : CALLS,
    };
  const shared = texts.some((text) => /kernel\.inc/i.test(text)) ? HANDLER_NAMES : [];
  if (/^\d/.test(typed)) return undefined;
  return { typed, terms: [...definedNames(texts), ...constants, ...shared] };
}

function callNamed(word: string): Term | undefined {
  const number = Number(CONSTANTS.find((each) => each.word === word)?.note ?? word);
  const call = CALLS.find((each) => Number(each.word) === number);
  return call && { ...call, word: call.note, note: `system call ${call.word}` };
}

/** The call that the lines above a `syscall` choose, unless it may be reached some other way. */
function callAfter(above: readonly string[]): Term | undefined {
  for (const line of above.toReversed()) {
    const statement = statementOf(line.replace(/\s*#.*/, ''))?.trim() ?? '';
    const [, word] = SETS_CALL.exec(statement) ?? [];
    if (word) return callNamed(word);
    if (/^[^#]*:/.test(line) || /^(\w+\s+\$(v0|2)\b|jal|syscall)/i.test(statement)) break;
  }
  return undefined;
}

function registerNamed(word: string, { registers }: Surroundings): Term | undefined {
  const number = REGISTERS.findIndex((each) => each.word === word || each.note === word);
  const value = registers?.[number]?.[1];
  const term: Term | undefined = REGISTERS[number];
  if (!term || value === undefined) return term;
  return { ...term, meaning: `${term.meaning} It holds ${value}, or \`${hex(value)}\`.` };
}

/** Explains the word that `start` ends in. `above` has some lines before it. */
export function explain(
  start: string,
  above: readonly string[],
  surroundings: Surroundings,
): Term | undefined {
  const statement = statementOf(start) ?? '';
  const [word] = LAST_WORD.exec(statement) ?? [''];
  const named = (terms: readonly Term[], name: string): Term | undefined =>
    terms.find((term) => term.word === name);
  if (word.startsWith('$'))
    return registerNamed(word.toLowerCase(), surroundings) ?? named(FLOAT_REGISTERS, word);
  if (word === statement) {
    const isCall = word.toLowerCase() === 'syscall' && !start.includes(':');
    const call = isCall ? callAfter([...above, start.replace(/;?[^;]*$/, '')]) : undefined;
    const term = call ?? named([...MNEMONICS, ...DIRECTIVE_TERMS], word.toLowerCase());
    if (term) return term.forms ? { ...term, note: '' } : term;
  }
  const address = surroundings.labels?.get(word);
  if (address !== undefined) return { word, note: 'label', meaning: `At \`${hex(address)}\`.` };
  return (
    (SETS_CALL.test(statement) ? callNamed(word) : undefined) ??
    named([...CONSTANTS, ...HANDLER_NAMES], word)
  );
}
