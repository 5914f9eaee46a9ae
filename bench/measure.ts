/** Running pagewalk and its peers as whole processes, and showing what they took. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Report } from '../src/index.js';
import { alignColumns } from '../src/report/tabular.js';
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

/** Runs a command in a scratch folder. It must succeed. */
export function execute(
  command: string,
  ...args: string[]
): { stdout: string; stderr: string; seconds: number } {
  const started = performance.now();
  const { stdout, stderr, status, error } = spawnSync(command, args, {
    cwd: folder,
    env,
    encoding: 'utf8',
  });
  const seconds = (performance.now() - started) / 1000;
  if (error) throw new Error(`cannot run ${command}; see docs/performance.md`, { cause: error });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stderr}`);
  return { stdout, stderr, seconds };
}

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

/** The report, and the most memory that the host process held. */
export function pagewalk(source: string, ...flags: string[]): Report & { peakBytes: number } {
  const node = ['--import', `data:text/javascript,${PRINT_PEAK}`];
  const run = ['run', save('program.s', source), '--quiet', '--json', '-', ...flags];
  const { stdout, stderr } = execute(process.execPath, ...node, PAGEWALK, ...run);
  return { ...(JSON.parse(stdout) as Report), peakBytes: 1024 * Number(stderr) };
}

/** The least of several timings, which is the one that other work disturbed least. */
export function best(repeats: number, seconds: () => number): number {
  return Math.min(...Array.from({ length: repeats }, seconds));
}

export function geometricMean(values: readonly number[]): number {
  return values.reduce((product, value) => product * value, 1) ** (1 / values.length);
}

export function printTable(title: string, head: string[], rows: (string | number)[][]): void {
  const text = (cell: string | number): string =>
    typeof cell === 'number' ? formatNumber(cell) : cell;
  console.log(`\n${title}\n${alignColumns([head, ...rows.map((row) => row.map(text))])}`);
}
