/** Reads and tries all that the instructor gave, so that a fault in it costs no student a point. */
import type { Case, SubmissionKind } from '../../analysis/grading/assignment.js';
import { isSlowdown, withKnownFigures } from '../../analysis/grading/expectations.js';
import { assemble } from '../../assembler/assemble.js';
import { PagewalkError } from '../../support/errors.js';
import type { Report } from '../../system/report.js';
import { size } from '../../system/settings/kinds.js';
import type { Layer } from '../../system/settings/resolve.js';
import type { Config } from '../../system/settings/table.js';
import { System } from '../../system/system.js';
import { machineFor, overridingNote, readAssignment } from '../load/cases.js';
import { includeFolder } from '../load/includes.js';
import { type LoadedMachine, loadMachine } from '../load/machine.js';
import type { GradeFlags } from './flags.js';
import { checkCompiler, checkDriver } from './preflight.js';
import type { Briefing, Trial } from './protocol.js';

const DEFAULT_LIMITS = { instructions: 250e6, output: 2 ** 20, milliseconds: 20_000 };
const LARGEST_OUTPUT = 64 * 2 ** 20;
const HOST_MEMORY = size('1GiB', '256MiB', '1024GiB', "The host's memory for a worker.");

export interface Plan {
  readonly cases: readonly Case[];
  readonly briefing: Briefing;
  /** The instructor's files. */
  readonly inputs: readonly string[];
}

/** A case that expects much output has room for twice as much. */
function defaultsFor({ output = '' }: Case, kind: SubmissionKind): Layer {
  const room = Math.min(2 * Buffer.byteLength(output), LARGEST_OUTPUT);
  const { instructions } = DEFAULT_LIMITS;
  const limits = { instructions, output: Math.max(DEFAULT_LIMITS.output, room) };
  return { origin: '', settings: kind === 'handler' ? { limits, mmu: 'mips' } : { limits } };
}

function expectsNothing({ output, figures, exitCode, check }: Case): boolean {
  return output === undefined && figures.length === 0 && exitCode === 0 && !check;
}

function hostMemory({ maxMemory }: GradeFlags, trials: readonly Trial[]): number {
  const frames = trials.map(({ settings }) => settings.frames * settings.pageSize);
  if (maxMemory === undefined) return HOST_MEMORY.initial + Math.max(...frames);
  const parsed = HOST_MEMORY.schema.safeParse(maxMemory);
  if (parsed.success) return parsed.data;
  throw new PagewalkError('usage', `--max-memory must be ${HOST_MEMORY.expected(maxMemory)}`);
}

/** A report of the machine before it starts. A submitted policy may have a hand, and a timer. */
function blankReport(
  { image, options }: LoadedMachine,
  settings: Config,
  kind: SubmissionKind,
): Report {
  const system = new System(image, { ...options, settings });
  const report = system.report();
  system.release();
  if (kind !== 'policy') return report;
  return { ...report, policy: { ...report.policy, handTurns: 0, ticks: 0 } };
}

export async function planGrading(
  submissions: readonly string[],
  flags: GradeFlags,
): Promise<Plan> {
  const { kind, cases } = readAssignment(flags.expect, flags.case);
  if (kind !== 'program' && flags[kind] !== undefined)
    throw new PagewalkError('usage', `each submission is the ${kind}; leave out --${kind}`);
  flags.includeDir?.forEach(includeFolder);
  const machines = new Map<string, LoadedMachine>();
  const [trials, checked]: [Trial[], Case[]] = [[], []];
  let overrides = false;
  for (const each of cases) {
    const made = await machineFor(each, flags, [defaultsFor(each, kind)]);
    const { program, input = '' } = each;
    const { settings } = made;
    const build = JSON.stringify([program, { ...made.flags, arg: undefined }, settings.pageSize]);
    if (kind === 'handler' && settings.mmu !== 'mips')
      throw new PagewalkError('usage', `a handler runs on the mips MMU, not ${settings.mmu}`);
    if (kind === 'program' && !machines.has(build)) await checkDriver(program, made.flags);
    const standIn = kind === 'program' ? assemble('nop') : undefined;
    const machine =
      machines.get(build) ?? (await loadMachine(program, made.flags, { settings, standIn }));
    machines.set(build, machine);
    const known = withKnownFigures(each, blankReport(machine, settings, kind));
    const needsSlowdown = known.figures.some(({ path }) => isSlowdown(path));
    trials.push({ flags: made.flags, settings, program, input, needsSlowdown, build });
    checked.push(known);
    overrides ||= made.overrides;
  }
  if (kind === 'program') await checkCompiler(submissions, flags);
  if (overrides) process.stderr.write(overridingNote(flags.expect));
  const lax = cases.find(expectsNothing);
  if (lax)
    process.stderr.write(
      `warning: ${flags.expect}: ${JSON.stringify(lax.name)} names no output and no figure, so any run that exits with 0 passes it\n`,
    );
  const timeout = flags.timeout ?? DEFAULT_LIMITS.milliseconds;
  return {
    cases: checked,
    briefing: { kind, submissions, trials, timeout, memory: hostMemory(flags, trials) },
    inputs: [flags.expect, ...[...machines.values()].flatMap(({ inputs }) => inputs)],
  };
}
