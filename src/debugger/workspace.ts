/** What the workbench saves and shares: a program, and all that decides how it runs. */
import * as z from 'zod/mini';
import { PagewalkError } from '../support/errors.js';
import { formatCount } from '../support/format.js';

export const MAX_SOURCE_LENGTH = 1_000_000;
export const MAX_REFERENCES_LENGTH = 200_000;
export const MAX_FIELD_LENGTH = 1000;
/** Of settings, constants, included files, other programs or breakpoints. */
export const MAX_ITEMS = 1000;

const text = (most: number): z.ZodMiniString<string> => z.string().check(z.maxLength(most));
const field = text(MAX_FIELD_LENGTH);
const record = (value: z.ZodMiniString<string>): z.ZodMiniType<Record<string, string>> =>
  z.record(field, value).check(z.refine((all) => Object.keys(all).length <= MAX_ITEMS));
const numbers = z.array(z.int()).check(z.maxLength(MAX_ITEMS));

const TRACE = z.object({ references: text(MAX_REFERENCES_LENGTH), policies: field, frames: field });

const WORKSPACE = z.object({
  name: z._default(field, 'program.s'),
  source: text(MAX_SOURCE_LENGTH),
  /** By dotted key, as typed. `preset` may be among them. */
  settings: z._default(record(field), {}),
  defines: z._default(record(field), {}),
  entry: z._default(field, ''),
  /** The text of each file that `.include` names. */
  includes: z._default(record(text(MAX_SOURCE_LENGTH)), {}),
  delaySlots: z._default(z.boolean(), false),
  copies: z._default(z.int(), 1),
  /** Bundled examples to run as well, by name. */
  spawn: z._default(z.array(field).check(z.maxLength(MAX_ITEMS)), []),
  priorities: z._default(numbers, []),
  /** Lines, from 1. */
  breakpoints: z._default(numbers, []),
  trace: z._default(TRACE, {
    references: '1 2 3 4 1 2 5 1 2 3 4 5',
    policies: 'fifo,lru,clock,min',
    frames: '1..6',
  }),
});

export type Workspace = z.output<typeof WORKSPACE>;
export type TraceQuestion = Workspace['trace'];

/** Checks a workspace's shape and size, and fills in what it leaves out. Errors start with `origin`. */
export function readWorkspace(data: unknown, origin: string): Workspace {
  const parsed = WORKSPACE.safeParse(data);
  if (parsed.success) return { ...parsed.data, source: parsed.data.source.replace(/\r\n?/g, '\n') };
  const [issue] = parsed.error.issues;
  const part = String(issue.path.at(0) ?? 'content');
  const problem =
    issue.code === 'too_big' && issue.origin === 'string'
      ? `is longer than the workbench's limit of ${formatCount(Number(issue.maximum))} characters`
      : 'is not what the workbench expects';
  throw new PagewalkError('data', `${origin}: its ${part} ${problem}`);
}
