/** Running pagewalk and its peers as whole processes, and showing what they took. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Report } from '../src/index.js';
import { formatNumber } from '../src/support/format.js';

export type Constants = Readonly<Record<string, number>>;

export const inProject = (path: string): string =>
  fileURLToPath(new URL(`../${path}`, import.meta.url));

export const PAGEWALK = inProject('dist/bin/pagewalk.cjs');

const folder = mkdtempSync(join(tmpdir(), 'pagewalk-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

/** Without Node's own variables, some of which make it much slower to start. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !name.startsWith('NODE_')),
);

export interface Finished {
  /** Each byte is one character, so that any two outputs can be compared. */
  readonly stdout: string;
  readonly stderr: string;
  readonly seconds: number;
}

/** Runs a command in a scratch folder, with this standard input. It must succeed. */
export function feed(input: string | Uint8Array, command: string, ...args: string[]): Finished {
  const options = { cwd: folder, env, input, maxBuffer: 2 ** 28 };
  const started = performance.now();
  const { stdout, stderr, status, error } = spawnSync(command, args, options);
  const seconds = (performance.now() - started) / 1000;
  if (error) throw new Error(`cannot run ${command}; see docs/performance.md`, { cause: error });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${String(stderr)}`);
  return { stdout: stdout.toString('latin1'), stderr: String(stderr), seconds };
}

export const execute = (command: string, ...args: string[]): Finished => feed('', command, ...args);

export const inScratch = (name: string): string => join(folder, name);

/** Writes a file in the scratch folder, and returns its name. */
export function save(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return name;
}

/** A workload's source, with some of its constants changed in a way that every peer reads. */
export function workload(name: string, constants: Constants = {}): string {
  return readFileSync(inProject(`bench/workloads/${name}.s`), 'utf8').replace(
    /^(\w+) = \d+/gm,
    (line, key: string) => (key in constants ? `${key} = ${constants[key]}` : line),
  );
}

const PRINT_PEAK = 'process.on("exit", () => console.error(process.resourceUsage().maxRSS))';

export interface Simulated extends Finished {
  readonly report: Report;
  /** The most memory that the host process held. */
  readonly peakBytes: number;
}

/** `pagewalk run`, as a whole process. */
export function pagewalk(words: readonly string[], input: string | Uint8Array = ''): Simulated {
  const node = ['--require', `./${save('peak.cjs', PRINT_PEAK)}`];
  const run = ['run', '--quiet', '--json', 'report.json', ...words];
  const finished = feed(input, process.execPath, ...node, PAGEWALK, ...run);
  const report = JSON.parse(readFileSync(inScratch('report.json'), 'utf8')) as Report;
  return { ...finished, report, peakBytes: 1024 * Number(/\d+\s*$/.exec(finished.stderr)) };
}

/** Runs each in turn, several times over, and keeps its quickest: so all meet the same disturbances. */
export function race<T extends Finished>(repeats: number, runs: readonly (() => T)[]): T[] {
  let kept = runs.map((run) => run());
  for (let turn = 1; turn < repeats; turn++) {
    kept = runs.map((run, index) => {
      const next = run();
      return next.seconds < kept[index].seconds ? next : kept[index];
    });
  }
  return kept;
}

/** The least of several timings, which is the one that other work disturbed least. */
export function best(repeats: number, seconds: () => number): number {
  return Math.min(...Array.from({ length: repeats }, seconds));
}

export function geometricMean(values: readonly number[]): number {
  return values.reduce((product, value) => product * value, 1) ** (1 / values.length);
}

/** In Markdown, with every column but the first to the right. */
export function printTable(title: string, head: string[], rows: (string | number)[][]): void {
  const text = (cell: string | number): string =>
    typeof cell === 'number' ? formatNumber(cell) : cell;
  const cells = [head, ...rows.map((row) => row.map(text))];
  const widths = head.map((_, at) => Math.max(3, ...cells.map((row) => row[at].length)));
  const rule = widths.map((width, at) => '-'.repeat(width - 1) + (at === 0 ? '-' : ':'));
  const pad = (cell: string, at: number): string =>
    at === 0 ? cell.padEnd(widths[at]) : cell.padStart(widths[at]);
  const lines = [cells[0], rule, ...cells.slice(1)].map((row) => `| ${row.map(pad).join(' | ')} |`);
  console.log(`\n${title}\n\n${lines.join('\n')}`);
}

/** A figure that the project holds itself to: its name, what was measured, and the most it should be. */
export type Ratio = readonly [name: string, measured: number, most: number];
