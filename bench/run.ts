/**
 * `make bench`, or `npx tsx bench/run.ts [PART...]` after `npm run build`. A workload's name selects
 * it within the part `speed`. docs/performance.md explains the figures.
 */
import { cpus, loadavg } from 'node:os';
import { formatNumber } from '../src/support/format.js';
import { memory, overheads } from './host.js';
import { printTable, type Ratio } from './measure.js';
import { speed } from './speed.js';
import { debugging, watched } from './watched.js';
import { WORKLOADS } from './workloads.js';

const asked = process.argv.slice(2);
const chosen = WORKLOADS.filter(({ name }) => asked.includes(name));

/** A benchmark that is a script of its own, and may export its `ratios`. */
const script = (name: string) => async (): Promise<Ratio[]> => {
  console.log(`\nbench/${name}.ts\n`);
  return ((await import(`./${name}.js`)) as { ratios?: Ratio[] }).ratios ?? [];
};

const PARTS: Readonly<Record<string, () => Ratio[] | Promise<Ratio[]>>> = {
  speed: () => speed(chosen.length > 0 ? chosen : WORKLOADS),
  watched,
  debugger: debugging,
  memory,
  overheads,
  assembler: script('assembler'),
  trace: script('trace'),
  kernel: script('kernel'),
  grade: script('grade'),
  handler: script('handler'),
};

const names = [...Object.keys(PARTS), ...WORKLOADS.map(({ name }) => name)];
const unknown = asked.find((name) => !names.includes(name));
if (unknown !== undefined) {
  console.error(`There is no part or workload "${unknown}". There are: ${names.join(', ')}`);
  process.exit(64);
}

console.log(
  `${cpus().length} × ${cpus()[0].model}, Node ${process.version}, load ${formatNumber(loadavg()[0])}`,
);
const ratios: Ratio[] = [];
for (const [name, part] of Object.entries(PARTS)) {
  const isAsked = asked.includes(name) || (name === 'speed' && chosen.length > 0);
  if (isAsked || asked.length === 0) ratios.push(...(await part()));
}
if (ratios.length > 0) {
  printTable(
    'Against the aims',
    ['Ratio', 'Measured', 'At most', ''],
    ratios.map(([name, value, most]) => [name, value, most, value <= most ? 'met' : 'missed']),
  );
}
