/** Messages for text that does not parse, and for names that are not instructions. */
import { didYouMean, isSlip, nearest } from '../../support/suggest.js';
import { Mistake, Unsupported } from '../diagnostics.js';
import { DIRECTIVES, EXPORTS, IGNORED } from '../parse/directives.js';
import { FORMS } from '../instructions/instruction.js';
import type { Word } from '../parse/syntax.js';
import { unsupportedFeature } from '../unsupported.js';

const CAUSES: readonly [RegExp, string][] = [
  [/^"/, 'this string has no closing quote'],
  [/^'/, `a character is one letter in single quotes, such as 'a'; a string needs "double" ones`],
  [/^[‘’“”„]/, `these are a word processor's curly quotes; type straight ones`],
  [/^[–—−]/, 'this is a dash, not a minus sign; type -'],
  [/^(\/\/|\/\*)/, 'a comment starts with #'],
  [/^\([^)]*$/, 'this ( has no closing )'],
  [/^\(/, 'expected one register or one expression in these parentheses'],
  [/^\)/, 'this ) has no opening ('],
  [/^%\w/, 'expected %hi, %lo or a parameter of the enclosing macro'],
  [/^([-+*/%&|^~]|<<|>>)/, 'this operator lacks a number or a label on one side'],
  [/^=/, 'a constant is defined as NAME = expression'],
  [/^:/, 'a label is one word before a colon, at the start of a statement'],
];

/** The mistake in `rest`, the part of a statement that did not parse. */
export function syntaxError(rest: Word): Mistake {
  const cause = CAUSES.find(([pattern]) => pattern.test(rest.text))?.[1];
  return new Mistake(rest, cause ?? `unexpected ${rest.text.split(' ')[0]}`);
}

export function unknownOperation(name: Word, macros: Iterable<string>): Mistake {
  const lower = name.text.toLowerCase();
  const feature = unsupportedFeature(lower);
  if (feature) return new Unsupported(name, feature);
  const hint = DIRECTIVES.has(`.${lower}`)
    ? `; did you mean .${lower}?`
    : didYouMean(lower, [...FORMS.keys(), ...macros]);
  return new Mistake(name, `unknown instruction ${name.text}${hint}`);
}

const MEANINGFUL = [...DIRECTIVES].filter((name) => !IGNORED.has(name));

/**
 * The warning for a directive that is ignored, as MARS would. A slip of one key in a directive that
 * makes code or data throws instead: ignoring it would change the program without stopping it.
 */
export function unknownDirective(name: Word): string {
  const meant = nearest(name.text, MEANINGFUL);
  const hint = meant ? `; did you mean ${meant}?` : '';
  if (meant && !EXPORTS.has(meant) && isSlip(name.text.toLowerCase(), meant)) {
    throw new Mistake(name, `unknown directive ${name.text}${hint}`);
  }
  return `unknown directive ${name.text} is ignored${hint}`;
}
