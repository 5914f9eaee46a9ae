/** The programs that are timed beside qemu. Each is built at a size of its own, counted in rounds. */
import { readFileSync } from 'node:fs';
import { busybox, lua, sqlite, SYSROOT } from '../test/tools/linux/real-programs.js';
import {
  type Constants,
  execute,
  inProject,
  pagewalk,
  save,
  type Simulated,
  workload,
} from './measure.js';

/** One program, as each emulator is to be given it. */
export interface Job {
  readonly pagewalk: readonly string[];
  readonly qemu: readonly string[];
  /** The arguments that both pass on. */
  readonly args?: readonly string[];
  readonly input?: string | Uint8Array;
}

export interface Workload {
  readonly name: string;
  /** Enough to take qemu about a second. */
  readonly rounds: number;
  /** Whether the translator has never been tuned on it. */
  readonly isHeldOut?: boolean;
  build(rounds: number): Job;
}

const GCC = 'mipsel-linux-gnu-gcc';
const WITH_NO_LIBRARY = [
  ...'-march=mips32 -msoft-float -mno-abicalls -fno-pic -fno-stack-protector'.split(' '),
  ...['-ffreestanding', '-nostdlib', '-static', '-I', inProject('c')],
  ...['-T', inProject('c/pagewalk.ld'), inProject('c/start.c')],
];

/** For qemu each `syscall` becomes a call to the shim, through a register that no workload uses. */
function assembled(name: string, constants: Constants): Job {
  const source = workload(name, constants);
  const calling = source.replace(/^\s*syscall$/gm, 'la $k0, shim\njalr $k1, $k0');
  const assemble = (object: string, file: string): unknown =>
    execute('mipsel-linux-gnu-as', '-mips32', '-o', object, file);
  assemble('program.o', save('qemu.s', calling));
  assemble('shim.o', inProject('bench/linux-shim.s'));
  execute('mipsel-linux-gnu-ld', '-e', 'main', '-o', 'program.elf', 'program.o', 'shim.o');
  return { pagewalk: [save('program.s', source)], qemu: ['program.elf'] };
}

const executable = (file: string): Job => ({ pagewalk: [file], qemu: [file] });

function compiled(name: string, rounds: number, flags = WITH_NO_LIBRARY): Job {
  const source = inProject(`bench/programs/${name}.c`);
  execute(GCC, '-O2', `-DROUNDS=${rounds}`, ...flags, source, '-o', 'program.elf');
  return executable('program.elf');
}

function dynamic(name: string, rounds: number): Job {
  const job = compiled(name, rounds, []);
  return { pagewalk: [...job.pagewalk, '--sysroot', SYSROOT], qemu: ['-L', SYSROOT, ...job.qemu] };
}

const script = (name: string, rounds: number): string =>
  readFileSync(inProject(`bench/programs/${name}`), 'utf8').replaceAll('ROUNDS', `${rounds}`);

/** Compresses 100 kB of executables for each round. */
function compressing(tool: string, rounds: number): Job {
  const files = Buffer.concat([sqlite(), lua(), busybox()].map((file) => readFileSync(file)));
  return { ...executable(busybox()), args: [tool], input: Buffer.alloc(1e5 * rounds, files) };
}

const sorting = (length: number): Constants => ({ N: length, BYTES: 4 * length });

// prettier-ignore
export const WORKLOADS: readonly Workload[] = [
  { name: 'sieve', rounds: 30, build: (n) => assembled('sieve', { ROUNDS: n }) },
  { name: 'matmul', rounds: 24, build: (n) => assembled('matmul', { ROUNDS: n }) },
  { name: 'qsort', rounds: 60, build: (n) => assembled('qsort', sorting(1e5 * n)) },
  { name: 'gups', rounds: 150, build: (n) => assembled('gups', { UPDATES: 1e6 * n }) },
  { name: 'nbody', rounds: 120, build: (n) => assembled('nbody', { STEPS: n }) },
  { name: 'calls', rounds: 150, build: (n) => compiled('calls', n) },
  { name: 'switch', rounds: 200, build: (n) => compiled('switch', n) },
  { name: 'tree', rounds: 320, build: (n) => compiled('tree', n) },
  { name: 'warm', rounds: 130, build: (n) => compiled('warm', n) },
  { name: 'library', rounds: 160, build: (n) => dynamic('library', n) },
  { name: 'lua', rounds: 30, build: (n) => ({ ...executable(lua()), input: script('objects.lua', n) }) },
  { name: 'sqlite', rounds: 40, build: (n) => ({ ...executable(sqlite()), input: script('orders.sql', n) }) },
  { name: 'gzip', rounds: 70, build: (n) => compressing('gzip', n) },
  { name: 'bzip2', rounds: 40, isHeldOut: true, build: (n) => compressing('bzip2', n) },
  { name: 'awk', rounds: 70, isHeldOut: true, build: (n) => ({ ...executable(busybox()), args: ['awk', script('words.awk', n)] }) },
];

export function named(name: string): Workload {
  const found = WORKLOADS.find((one) => one.name === name);
  if (!found) throw new Error(`there is no workload ${name}`);
  return found;
}

/** Runs a job with room for all its pages, unless `flags` says otherwise. */
export function simulate({ pagewalk: words, args, input }: Job, ...flags: string[]): Simulated {
  const settings = ['--frames', '16384', '--set', 'limits.instructions=none'];
  return pagewalk([...words, ...settings, ...flags, ...(args ? ['--', ...args] : [])], input);
}
