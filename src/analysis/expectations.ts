/** What an autograder expects of a run. */
import { PagewalkError } from '../support/errors.js';
import { didYouMean, spelling } from '../support/suggest.js';
import { decodeText, encodingOf } from '../support/text.js';
import { NO_TOTALS } from '../system/phases.js';
import type { Report } from '../system/report.js';
import { parseDocument } from '../system/settings/file.js';

const VERSION = 1;
const LONGEST_QUOTE = 60;
const GUESSED = ' (the expected text was read as Windows-1252; if that is wrong, save it as UTF-8)';

const BOUNDS = {
  atMost: { words: 'at most', holds: (actual: number, bound: number) => actual <= bound },
  atLeast: { words: 'at least', holds: (actual: number, bound: number) => actual >= bound },
  exactly: { words: 'exactly', holds: (actual: number, bound: number) => actual === bound },
};

type Bound = keyof typeof BOUNDS;

const KEYS = ['version', 'output', 'exitCode', ...Object.keys(BOUNDS)];

export interface Expectations {
  readonly output: string | undefined;
  /** Whether the file's encoding had to be guessed. */
  readonly guessed?: boolean;
  readonly exitCode: number;
  readonly figures: readonly {
    readonly bound: Bound;
    readonly path: string;
    readonly value: number;
  }[];
}

function* leaves(value: unknown, prefix = '', depth = 0): Generator<[string, unknown]> {
  if (typeof value !== 'object' || value === null || depth > 4) return yield [prefix, value];
  for (const [key, member] of Object.entries(value))
    yield* leaves(member, prefix ? `${prefix}.${key}` : key, depth + 1);
}

/** A report's reproducible numbers by dotted path, such as `faults.major`. */
function figuresOf(report: Report): Map<string, number> {
  const all = [...leaves({ ...report, host: null, config: null, faultSites: null })];
  return new Map(all.filter((leaf): leaf is [string, number] => typeof leaf[1] === 'number'));
}

/** The spelling among `known` of a name typed in any letter case. */
function spell(file: string, noun: string, typed: string, known: readonly string[]): string {
  const found = spelling(typed, known);
  if (found) return found;
  throw new PagewalkError(
    'usage',
    `${file}: unknown ${noun} ${JSON.stringify(typed)}${didYouMean(typed, known)}`,
  );
}

/** A number may be in quotes. */
function numberIn(value: unknown): unknown {
  return typeof value === 'string' && value.trim() ? Number(value) : value;
}

/**
 * Reads expectations: a `.toml` or `.json` document, or any other file as the output alone.
 * `blank` is any report of the same machine, which shows what figures there are.
 */
export function parseExpectations(file: string, bytes: Uint8Array, blank: Report): Expectations {
  const guessed = encodingOf(bytes) === 'windows-1252';
  if (!/\.(toml|json)$/i.test(file))
    return { output: decodeText(bytes), guessed, exitCode: 0, figures: [] };
  const refuse = (message: string): never => {
    throw new PagewalkError('usage', `${file}: ${message}`);
  };
  const entries = Object.entries(parseDocument(file, bytes));
  const {
    version = VERSION,
    output,
    exitCode = 0,
    ...bounds
  } = Object.fromEntries(entries.map(([key, value]) => [spell(file, 'key', key, KEYS), value]));
  if (version !== VERSION) refuse(`this pagewalk reads expectations of version ${VERSION}`);
  if (output !== undefined && typeof output !== 'string') refuse('output must be text in quotes');
  if (!Number.isInteger(numberIn(exitCode))) refuse('exitCode must be a whole number');
  const known = [...figuresOf({ ...blank, phases: [{ name: '', ...NO_TOTALS }] }).keys()];
  const figures = Object.entries(bounds).flatMap(([bound, group]) =>
    [...leaves(group)].map(([typed, value]) => {
      // Which processes and phases there will be is not known yet, so any row is spelt like the first.
      const [row] = /\.\d+\./.exec(typed) ?? ['.0.'];
      const path = spell(file, 'figure', typed.replace(row, '.0.'), known).replace('.0.', row);
      const number = numberIn(value);
      if (!Number.isFinite(number)) refuse(`${bound} ${path} must be a number`);
      return { bound: bound as Bound, path, value: number as number };
    }),
  );
  return { output: output as string | undefined, guessed, exitCode: Number(exitCode), figures };
}

/** Line ends, how an accent is encoded, and white space at the end of a line or of the whole do not count. */
function linesOf(text: string): string[] {
  return text
    .normalize()
    .trimEnd()
    .split(/\r\n?|\n/)
    .map((line) => line.trimEnd());
}

function quote(line: string | undefined): string {
  if (line === undefined) return 'missing';
  const shown = line.length > LONGEST_QUOTE ? `${line.slice(0, LONGEST_QUOTE)}...` : line;
  // Two lines that differ must not look the same.
  return JSON.stringify(shown).replace(
    /[^\P{Zs} ]|\p{Cf}/gu,
    (unseen) => `\\u${unseen.codePointAt(0)?.toString(16).padStart(4, '0')}`,
  );
}

function outputFailures(expected: string, report: Report, guessed = false): string[] {
  const wanted = linesOf(expected);
  const actual = linesOf(report.processes.map(({ output }) => output).join(''));
  for (let line = 0; line < Math.max(wanted.length, actual.length); line++) {
    if (wanted[line] === actual[line]) continue;
    const doubt = guessed && /[^\0-\x7f]/.test(wanted[line] ?? '') ? GUESSED : '';
    return [
      `line ${line + 1} of the output is ${quote(actual[line])}; it should be ${quote(wanted[line])}${doubt}`,
    ];
  }
  return [];
}

/** What the run got wrong; nothing if it met every expectation. */
export function unmetExpectations(
  { output, guessed, exitCode, figures }: Expectations,
  report: Report,
): string[] {
  const failures = output === undefined ? [] : outputFailures(output, report, guessed);
  if (report.exitCode !== exitCode)
    failures.push(`the exit code is ${report.exitCode}; it should be ${exitCode}`);
  const actuals = figuresOf(report);
  for (const { bound, path, value } of figures) {
    const actual = actuals.get(path);
    if (report.slowdownBasis === 'rough' && /(^|\.)slowdown$/.test(path))
      failures.push(`${path} cannot be checked: this run has no slowdown that can be quoted`);
    else if (actual === undefined || !BOUNDS[bound].holds(actual, value))
      failures.push(
        `${path} is ${actual ?? 'missing'}; it should be ${BOUNDS[bound].words} ${value}`,
      );
  }
  return failures;
}
