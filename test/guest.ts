/** Running guest programs in tests. */
import { readFileSync } from 'node:fs';
import { assemble, run, System } from '../src/index.js';

export const MODES = ['hardware', 'emulated', 'mips'];

/** Macros that keep test programs short. `sys` sets `$v0` and calls; `show` prints a register. */
const PRELUDE = `.include "sys.inc"
.macro sys (%number); li $v0, %number; syscall; .end_macro
.macro sys3 (%number, %a, %b, %c); li $a0, %a; li $a1, %b; li $a2, %c; sys (%number); .end_macro
.macro show (%register); move $a0, %register; sys (1); li $a0, ' '; sys (11); .end_macro
`;

/** The prelude is a file of its own, so a program's line numbers are as written. */
export function build(source, options = {}) {
  const text = `.include "prelude.inc"; ${source}`;
  const include = (name) =>
    name === 'prelude.inc' ? { name, text: PRELUDE.replaceAll('; ', '\n') } : undefined;
  return assemble({ name: 'test.s', text }, { include, ...options });
}

export function runSource(source, settings = {}, options = {}) {
  return run(build(source), { settings, check: true, ...options });
}

/** The first process's output, as the numbers that `show` printed. */
export function shown(report, index = 0) {
  return report.processes[index].output.split(/\s+/).filter(Boolean).map(Number);
}

export function example(name, defines = {}) {
  const text = readFileSync(new URL(`../asm-examples/${name}`, import.meta.url));
  return assemble({ name, text }, { defines });
}

export function eventsOf(image, options) {
  const system = new System(image, { input: '', ...options });
  const events = [];
  system.onEvent((event) => events.push(event));
  system.run();
  const report = system.report();
  system.release();
  return { events, report };
}

/** A program that touches pages of a 4 KiB-page machine in the order of a reference string. */
export function touching(refs) {
  const names = [];
  const accesses = refs.split(' ').map((reference) => {
    const [name, write] = reference.split(':');
    if (!names.includes(name)) names.push(name);
    return `${write ? 'sw' : 'lw'} $t0, ${0x10010000 + names.indexOf(name) * 4096}`;
  });
  return build(`main: ${accesses.join('\n')}`);
}

/** Files held in a map, for `RunOptions.files`. */
export function memoryFiles(initial = {}) {
  const contents = new Map(
    Object.entries(initial).map(([name, data]) => [name, Buffer.from(data)]),
  );
  return {
    contents,
    resolve: (name) => name,
    read: (name) => contents.get(name),
    write: (name, bytes) => void contents.set(name, Buffer.from(bytes)),
  };
}

export function withoutHost(report) {
  return { ...report, host: undefined };
}

/** How many times the usual number of rounds a property test runs. */
export const SCALE = Number(process.env.FUZZ_SCALE ?? 1);
