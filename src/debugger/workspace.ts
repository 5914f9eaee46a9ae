/** What the workbench saves and shares: a program's files, and all that decides how it runs. */
import * as z from 'zod/mini';
import { DIALECTS } from '../isa/dialects.js';
import { isElf } from '../isa/elf-format.js';
import { PagewalkError } from '../support/errors.js';
import { formatCount, formatSize } from '../support/format.js';
import { decodeText } from '../support/text.js';

export const MAX_SOURCE_LENGTH = 1_000_000;
export const MAX_FILE_BYTES = 4 * 2 ** 20;
export const MAX_REFERENCES_LENGTH = 200_000;
export const MAX_FIELD_LENGTH = 1000;
/** Of settings, constants, other files, other programs or breakpoints. */
export const MAX_ITEMS = 1000;

/** What a file can be to the program, and the names that suggest it. The first match wins. */
const ROLES = {
  /** A replacement policy, which runs when `settings.policy` names it. */
  policy: /\.[cm]?[jt]s$/i,
  /** The source of the executable, to read and to stop in. The page cannot compile it. */
  c: /\.(c|h|cc|cpp)$/i,
  /** Assembly that is read only where an `.include` names it. */
  include: /\.inc$/i,
  /** A TLB handler, which is known by its text. See `handlerOf`. */
  handler: /(?!)/,
  /** Assembly that is linked into the program. */
  source: /(?:)/,
} as const;

const text = (most: number): z.ZodMiniString<string> => z.string().check(z.maxLength(most));
const field = text(MAX_FIELD_LENGTH);
const record = (value: z.ZodMiniString<string>): z.ZodMiniType<Record<string, string>> =>
  z.record(field, value).check(z.refine((all) => Object.keys(all).length <= MAX_ITEMS));
const numbers = z._default(z.array(z.int()).check(z.maxLength(MAX_ITEMS)), []);

/** Breakpoints are lines, from 1. A file is `held` from when it comes in a link until it is allowed. */
const COMMON = { name: field, breakpoints: numbers, held: z.optional(z.boolean()) };
const FILE = z.discriminatedUnion('role', [
  z.object({
    ...COMMON,
    role: z.enum(Object.keys(ROLES) as (keyof typeof ROLES)[]),
    text: text(MAX_SOURCE_LENGTH),
    /** A handler that is kept, but does not run. */
    idle: z.optional(z.boolean()),
  }),
  /** An ELF file, in base64. It takes the place of all assembly. */
  z.object({
    ...COMMON,
    role: z.literal('executable'),
    text: z.base64().check(z.maxLength(4 * Math.ceil(MAX_FILE_BYTES / 3))),
  }),
]);

const TRACE = z.object({
  references: text(MAX_REFERENCES_LENGTH),
  policies: field,
  frames: field,
  /** How to read the references, as typed, where the reader is not to guess. */
  reading: z.optional(
    z.partial(z.object({ format: field, columns: field, pageSize: field, radix: field })),
  ),
  /** More to measure, as typed. */
  replay: z.optional(
    z.partial(
      z.object({
        resident: field,
        tick: field,
        tlb: field,
        levels: field,
        ways: field,
        window: field,
      }),
    ),
  ),
});

const WORKSPACE = z.object({
  /** The first names the program. */
  files: z.array(FILE).check(z.minLength(1), z.maxLength(MAX_ITEMS + 1)),
  /** By dotted key, as typed. `preset` may be among them. */
  settings: z._default(record(field), {}),
  defines: z._default(record(field), {}),
  entry: z._default(field, ''),
  delaySlots: z._default(z.boolean(), false),
  dialect: z.optional(z.enum(DIALECTS)),
  /** After the program's name. */
  args: z.optional(z.array(field).check(z.maxLength(MAX_ITEMS))),
  /** Each `NAME=VALUE`. */
  env: z.optional(z.array(field).check(z.maxLength(MAX_ITEMS))),
  copies: z._default(z.int(), 1),
  /** Bundled examples to run as well, by name. */
  spawn: z._default(z.array(field).check(z.maxLength(MAX_ITEMS)), []),
  priorities: numbers,
  trace: z._default(TRACE, {
    references: '1 2 3 4 1 2 5 1 2 3 4 5',
    policies: 'fifo,lru,clock,min',
    frames: '1..6',
  }),
  /** A place in the run to open at, with the input that led there. */
  moment: z.optional(
    z.object({
      position: z.int(),
      input: z._default(z.array(text(MAX_SOURCE_LENGTH)), []),
      inputEnded: z._default(z.boolean(), false),
    }),
  ),
});

/** How version 1 holds a program. It is also the short way to write one. */
const ONE_SOURCE = z.object({
  name: z._default(field, 'program.s'),
  source: text(MAX_SOURCE_LENGTH),
  includes: z._default(record(text(MAX_SOURCE_LENGTH)), {}),
  breakpoints: numbers,
});

export type Workspace = z.output<typeof WORKSPACE>;
export type WorkFile = Workspace['files'][number];
export type Role = WorkFile['role'];
export type Moment = NonNullable<Workspace['moment']>;
export type TraceQuestion = Workspace['trace'];

function check<T>(schema: z.ZodMiniType<T>, data: unknown, origin: string): T {
  const parsed = schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const part = issue.path.at(0) === 'files' ? 'source' : String(issue.path.at(0) ?? 'content');
  const problem =
    issue.code === 'too_big' && issue.origin === 'string'
      ? `is longer than the workbench's limit of ${formatCount(Number(issue.maximum))} characters`
      : 'is not what the workbench expects';
  throw new PagewalkError('data', `${origin}: its ${part} ${problem}`);
}

function withFiles(data: unknown, origin: string): unknown {
  if (typeof data !== 'object' || data === null || 'files' in data) return data;
  const { name, source, includes, breakpoints } = check(ONE_SOURCE, data, origin);
  const included = Object.entries(includes).map(([name, text]) => ({
    name,
    role: 'include',
    text,
  }));
  return { ...data, files: [{ name, role: 'source', text: source, breakpoints }, ...included] };
}

function withPlainLines(file: WorkFile): WorkFile {
  return { ...file, text: file.text.replace(/\r\n?/g, '\n') };
}

/** Checks a workspace's shape and size, and fills in what it leaves out. Errors start with `origin`. */
export function readWorkspace(data: unknown, origin: string): Workspace {
  const workspace = check(WORKSPACE, withFiles(data, origin), origin);
  return { ...workspace, files: workspace.files.map(withPlainLines) };
}

function roleOf(name: string, text: string): keyof typeof ROLES {
  const roles = Object.keys(ROLES) as (keyof typeof ROLES)[];
  const role = roles.find((each) => ROLES[each].test(name)) ?? 'source';
  const isHandler =
    /^[\t\p{Zs}]*\.ktext\s+0x80000000\b/imu.test(text) && !/^[\t\p{Zs}]*\.text\b/imu.test(text);
  return role === 'source' && isHandler ? 'handler' : role;
}

/** The handler that runs: on the `mips` MMU, the first that is not idle. */
export function handlerOf({
  files,
  settings,
}: Pick<Workspace, 'files' | 'settings'>): WorkFile | undefined {
  if (settings.mmu !== 'mips') return undefined;
  return files.find((file) => file.role === 'handler' && !file.idle);
}

/** The workspace on the `mips` MMU, with the handler called `name`, or else the built-in one. */
export function withHandler(
  { files, settings }: Pick<Workspace, 'files' | 'settings'>,
  name?: string,
): Pick<Workspace, 'files' | 'settings'> {
  return {
    files: files.map((file) =>
      file.role === 'handler' ? { ...file, idle: file.name !== name } : file,
    ),
    settings: { ...settings, mmu: 'mips' },
  };
}

export function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

export function fromBase64(base64: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
}

export function refuseLargeFile(name: string, size: number): void {
  if (size <= MAX_FILE_BYTES) return;
  const limit = formatSize(MAX_FILE_BYTES);
  throw new PagewalkError('data', `${name} is larger than the workbench's limit of ${limit}`);
}

/** A file from a disk, in any encoding. */
export function readWorkFile(name: string, bytes: Uint8Array): WorkFile {
  refuseLargeFile(name, bytes.length);
  const text = isElf(bytes) ? toBase64(bytes) : decodeText(bytes);
  const role = isElf(bytes) ? 'executable' : roleOf(name, text);
  return readWorkspace({ files: [{ name, role, text }] }, name).files[0];
}

/** The last part of a path. */
export function baseName(path: string): string {
  return path.replace(/.*[\\/]/, '');
}

/** The index of the file with this name, or else with this name in another folder, or -1. */
export function findFile(files: readonly WorkFile[], path: string): number {
  const exact = files.findIndex(({ name }) => name === path);
  return exact >= 0 ? exact : files.findIndex(({ name }) => baseName(name) === baseName(path));
}

/** The executable, or else the sources, less those that are included, as MARS's macro files are. */
export function filesToRun(files: readonly WorkFile[]): WorkFile[] {
  const executable = files.find(({ role }) => role === 'executable');
  if (executable) return [executable];
  const included = files.flatMap(({ text }) =>
    [...text.matchAll(/^[ \t]*\.include[ \t]*"(.*?)"/gim)].map(([, name]) => name),
  );
  const skipped = new Set([...new Set(included)].map((name) => files[findFile(files, name)]));
  const sources = files.filter(({ role }) => role === 'source');
  const linked = sources.filter((file) => !skipped.has(file));
  return linked.length > 0 ? linked : sources.slice(0, 1);
}
