/** What an autograder expects of one run. */
import { PagewalkError } from '../../support/errors.js';
import { didYouMean, spelling } from '../../support/suggest.js';
import { NO_TOTALS } from '../../system/phases.js';
import type { Report } from '../../system/report.js';

const LONGEST_QUOTE = 60;
/** How much of a long line is shown before its first difference. */
const LEAD_IN = 20;
const GUESSED = ' (the expected text was read as Windows-1252; if that is wrong, save it as UTF-8)';

type Figure = number | boolean;

const BOUNDS = {
  atMost: { words: 'at most', holds: (actual: Figure, bound: Figure) => actual <= bound },
  atLeast: { words: 'at least', holds: (actual: Figure, bound: Figure) => actual >= bound },
  exactly: { words: 'exactly', holds: (actual: Figure, bound: Figure) => actual === bound },
};

export type Bound = keyof typeof BOUNDS;
export const BOUND_NAMES = Object.keys(BOUNDS) as readonly Bound[];

export interface Expectations {
  readonly output: string | undefined;
  /** Whether the file's encoding had to be guessed. */
  readonly guessed?: boolean;
  readonly exitCode: number;
  readonly figures: readonly {
    readonly bound: Bound;
    readonly path: string;
    readonly value: Figure;
    /** Where it was written, for errors. */
    readonly origin: string;
  }[];
}

/** What nested tables hold, by dotted path. */
export function* leaves(value: unknown, prefix = '', depth = 0): Generator<[string, unknown]> {
  if (typeof value !== 'object' || value === null || depth > 4) return yield [prefix, value];
  for (const [key, member] of Object.entries(value))
    yield* leaves(member, prefix ? `${prefix}.${key}` : key, depth + 1);
}

export function isSlowdown(path: string): boolean {
  return /(^|\.)slowdown$/.test(path);
}

/** A report's reproducible figures by dotted path, such as `faults.major`. */
function figuresOf(report: Report): Map<string, Figure> {
  const all = [...leaves({ ...report, host: null, config: null, faultSites: null })];
  const isFigure = (leaf: [string, unknown]): leaf is [string, Figure] =>
    typeof leaf[1] === 'number' || typeof leaf[1] === 'boolean';
  return new Map(all.filter(isFigure));
}

/**
 * Spells each figure as reports do, or throws if there is no such figure. Of two equal bounds on one
 * figure, the later stays. `blank` is any report of the same machine.
 */
export function withKnownFigures<T extends Expectations>(expectations: T, blank: Report): T {
  const known = figuresOf({ ...blank, phases: [{ name: '', ...NO_TOTALS }] });
  const paths = [...known.keys()];
  const spelt = expectations.figures.map((figure) => {
    const refuse = (message: string): never => {
      throw new PagewalkError('usage', `${figure.origin}: ${message}`);
    };
    // Which processes and phases there will be is not known yet, so any row is spelt like the first.
    const [row] = /\.\d+\./.exec(figure.path) ?? ['.0.'];
    const typed = figure.path.replace(row, '.0.');
    const first =
      spelling(typed, paths) ??
      refuse(`unknown figure ${JSON.stringify(typed)}${didYouMean(typed, paths)}`);
    const path = first.replace('.0.', row);
    const isFlag = typeof known.get(first) === 'boolean';
    if (isFlag !== (typeof figure.value === 'boolean'))
      refuse(`${figure.bound} ${path} must be ${isFlag ? 'exactly true or false' : 'a number'}`);
    return [`${figure.bound} ${path}`, { ...figure, path }] as const;
  });
  return { ...expectations, figures: [...new Map(spelt).values()] };
}

/** Line ends, how an accent is encoded, and white space at the end of a line or of the whole do not count. */
function linesOf(text: string): string[] {
  return text
    .normalize()
    .trimEnd()
    .split(/\r\n?|\n/)
    .map((line) => line.trimEnd());
}

/** Of a long line, the part where it first differs from `other`. */
function quote(line: string | undefined, other = ''): string {
  if (line === undefined) return 'missing';
  let same = 0;
  while (same < line.length && line[same] === other[same]) same++;
  const start = same < LONGEST_QUOTE ? 0 : same - LEAD_IN;
  const end = start + LONGEST_QUOTE;
  const shown = `${start > 0 ? '...' : ''}${line.slice(start, end)}${end < line.length ? '...' : ''}`;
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
    const [is, should] = [quote(actual[line], wanted[line]), quote(wanted[line], actual[line])];
    return [`line ${line + 1} of the output is ${is}; it should be ${should}${doubt}`];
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
  if (figures.length === 0) return failures;
  const actuals = figuresOf(report);
  for (const { bound, path, value } of figures) {
    const actual = actuals.get(path);
    if (report.slowdownBasis === 'rough' && isSlowdown(path))
      failures.push(`${path} cannot be checked: this run has no slowdown that can be quoted`);
    else if (actual === undefined || !BOUNDS[bound].holds(actual, value))
      failures.push(
        `${path} is ${actual ?? 'missing'}; it should be ${BOUNDS[bound].words} ${value}`,
      );
  }
  return failures;
}
