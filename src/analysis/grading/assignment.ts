/** An expectation file: what is handed in, and the cases that it must pass. */
import { PagewalkError } from '../../support/errors.js';
import { didYouMean, spelling } from '../../support/suggest.js';
import { decodeText, encodingOf } from '../../support/text.js';
import { parseDocument } from '../../system/settings/file.js';
import type { Layer } from '../../system/settings/resolve.js';
import { type Bound, BOUND_NAMES, type Expectations, leaves } from './expectations.js';

const VERSION = 1;
export const LARGEST_EXPECTATIONS = 64 * 2 ** 20;
const MOST_CASES = 1000;
const MOST_POINTS = 1e6;

const KINDS = ['program', 'policy', 'handler'] as const;
const VISIBILITIES = ['visible', 'hidden', 'after_due_date', 'after_published'] as const;

export type SubmissionKind = (typeof KINDS)[number];

/** At the top of the file, each of these holds for every case that does not say otherwise. */
const SHARED_KEYS = [
  ...['input', 'args', 'output', 'exitCode', ...BOUND_NAMES, 'points', 'visibility'],
  ...['settings', 'program', 'define', 'copies', 'check'],
];
const FILE_KEYS = ['version', 'submission', 'case', 'name', ...SHARED_KEYS];
const CASE_KEYS = ['name', ...SHARED_KEYS];

export interface Case extends Expectations {
  readonly name: string;
  readonly points: number;
  /** When Gradescope shows it to the student. */
  readonly visibility?: (typeof VISIBILITIES)[number];
  readonly input?: string;
  readonly args?: readonly string[];
  /** They override the command line's settings. */
  readonly layers: readonly Layer[];
  /** The instructor's files, as the expectation file spells them. */
  readonly program: readonly string[];
  readonly define: Readonly<Record<string, string>>;
  readonly copies?: number;
  readonly check?: boolean;
}

export interface Assignment {
  readonly kind: SubmissionKind;
  /** At least one. A file that lists none is itself the only case. */
  readonly cases: readonly Case[];
}

function isTable(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && !!value && !Array.isArray(value) && !(value instanceof Date);
}

/** One table of the file. Its keys may be in any letter case, and its numbers in quotes. */
class Table {
  private readonly values = new Map<string, unknown>();

  constructor(
    readonly origin: string,
    table: object,
    keys: readonly string[],
  ) {
    for (const [typed, value] of Object.entries(table)) {
      const key = spelling(typed, keys) ?? this.refuseKey(typed, keys);
      if (this.values.has(key)) this.refuse(`${key} is given twice`);
      this.values.set(key, value);
    }
  }

  refuse(message: string): never {
    throw new PagewalkError('usage', `${this.origin}: ${message}`);
  }

  get(key: string): unknown {
    return this.values.get(key);
  }

  text(key: string): string | undefined {
    return this.checked(key, 'text in quotes', (value) => typeof value === 'string');
  }

  flag(key: string): boolean | undefined {
    return this.checked(key, 'true or false', (value) => typeof value === 'boolean');
  }

  table(key: string): Record<string, unknown> {
    return this.checked(key, `a table, such as [${key}]`, isTable) ?? {};
  }

  texts(key: string): string[] | undefined {
    const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
    const given = this.checked<string | string[]>(key, 'a name in quotes, or a list', (value) =>
      [value].flat().every(isText),
    );
    return given === undefined ? undefined : [given].flat();
  }

  words(key: string): string[] | undefined {
    const isWord = (value: unknown): boolean =>
      typeof value === 'string' || Number.isInteger(value);
    const isList = (value: unknown): boolean => Array.isArray(value) && value.every(isWord);
    return this.checked<unknown[]>(key, 'a list, such as ["-n", "5"]', isList)?.map(String);
  }

  number(key: string, what: string, fits: (value: number) => boolean): number | undefined {
    const given = this.checked(key, what, (value) => fits(numberIn(value)));
    return given === undefined ? undefined : numberIn(given);
  }

  choice<T extends string>(key: string, choices: readonly T[]): T | undefined {
    const typed = this.text(key);
    if (typed === undefined) return undefined;
    const found = spelling(typed, choices) as T | undefined;
    return found ?? this.refuse(`${key} must be one of ${choices.join(', ')}`);
  }

  private checked<T>(key: string, what: string, fits: (value: unknown) => boolean): T | undefined {
    const value = this.values.get(key);
    if (value !== undefined && !fits(value)) this.refuse(`${key} must be ${what}`);
    return value as T | undefined;
  }

  private refuseKey(typed: string, keys: readonly string[]): never {
    const hint = spelling(typed, FILE_KEYS)
      ? '; it belongs at the top, before the first [[case]]'
      : didYouMean(typed, keys);
    return this.refuse(`unknown key ${JSON.stringify(typed)}${hint}`);
  }
}

function numberIn(value: unknown): number {
  if (typeof value === 'string' && value.trim()) return Number(value);
  return typeof value === 'number' ? value : NaN;
}

function figuresIn(table: Table, bound: Bound): Expectations['figures'] {
  const { origin } = table;
  return [...leaves(table.table(bound))].map(([path, typed]) => {
    const value = typeof typed === 'boolean' && bound === 'exactly' ? typed : numberIn(typed);
    if (typeof value === 'number' && !Number.isFinite(value))
      table.refuse(`${bound} ${path} must be a number`);
    return { bound, path, value, origin };
  });
}

function constantsIn(table: Table): Case['define'] {
  const entries = Object.entries(table.table('define')).map(([name, value]) =>
    typeof value === 'number' || typeof value === 'string'
      ? [name, String(value)]
      : table.refuse(`define ${name} must be a number, or an expression in quotes`),
  );
  return Object.fromEntries(entries) as Case['define'];
}

/** `base`, with what `table` says over it. */
function caseOf(table: Table, base: Case): Case {
  const isPoints = (value: number): boolean => value >= 0 && value <= MOST_POINTS;
  const isCount = (value: number): boolean => Number.isInteger(value) && value >= 1;
  return {
    guessed: base.guessed,
    name: table.text('name')?.trim() || base.name,
    points: table.number('points', 'a number from 0 to a million', isPoints) ?? base.points,
    visibility: table.choice('visibility', VISIBILITIES) ?? base.visibility,
    input: table.text('input') ?? base.input,
    args: table.words('args') ?? base.args,
    output: table.text('output') ?? base.output,
    exitCode: table.number('exitCode', 'a whole number', Number.isInteger) ?? base.exitCode,
    figures: [...base.figures, ...BOUND_NAMES.flatMap((bound) => figuresIn(table, bound))],
    layers: [...base.layers, { origin: table.origin, settings: table.table('settings') }],
    program: table.texts('program') ?? base.program,
    define: { ...base.define, ...constantsIn(table) },
    copies: table.number('copies', 'a whole number from 1', isCount) ?? base.copies,
    check: table.flag('check') ?? base.check,
  };
}

function casesIn(top: Table, base: Case): Case[] {
  const listed = top.get('case');
  if (listed === undefined) return [base];
  if (!Array.isArray(listed) || !listed.every(isTable) || listed.length === 0)
    top.refuse('case must be a list of tables; start each with [[case]], in two pairs of brackets');
  if (listed.length > MOST_CASES) top.refuse(`there may be at most ${MOST_CASES} cases`);
  const names = new Set<string>();
  return listed.map((fields, index) => {
    const place = `case ${index + 1}`;
    const table = new Table(`${top.origin}: ${place}`, fields, CASE_KEYS);
    const made = caseOf(table, { ...base, name: place });
    if (names.has(made.name)) table.refuse(`an earlier case is also named "${made.name}"`);
    names.add(made.name);
    return made;
  });
}

/** Reads a `.toml` or `.json` document, or any other file as the expected output alone. */
export function parseAssignment(file: string, bytes: Uint8Array): Assignment {
  const plain: Case = {
    name: 'case 1',
    points: 1,
    output: undefined,
    guessed: encodingOf(bytes) === 'windows-1252',
    exitCode: 0,
    figures: [],
    layers: [],
    program: [],
    define: {},
  };
  if (!/\.(toml|json)$/i.test(file))
    return { kind: 'program', cases: [{ ...plain, output: decodeText(bytes) }] };
  const top = new Table(file, parseDocument(file, bytes), FILE_KEYS);
  if (numberIn(top.get('version') ?? VERSION) !== VERSION)
    top.refuse(`this pagewalk reads expectations of version ${VERSION}`);
  const kind = top.choice('submission', KINDS) ?? 'program';
  const cases = casesIn(top, caseOf(top, plain));
  const idle = cases.find(({ program }) => kind !== 'program' && program.length === 0);
  if (idle) top.refuse(`"${idle.name}" needs a program to try the ${kind} on: program = "FILE"`);
  return { kind, cases };
}
