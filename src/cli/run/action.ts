import { endingMessages } from '../../report/run/endings.js';
import { formatReport } from '../../report/run/text.js';
import { printable } from '../../report/tabular.js';
import { PagewalkError } from '../../support/errors.js';
import type { RunOptions } from '../../system/boot.js';
import { type Report, REPORT_VERSION } from '../../system/report.js';
import { readOnly, System } from '../../system/system.js';
import { Driver } from './driver.js';
import { openOutput } from '../host/files.js';
import { type LoadedMachine, loadMachine } from '../load/machine.js';
import type { Rivals } from '../load/rivals.js';
import { repeatedFile } from '../host/same-file.js';
import { INTERRUPTED_STATUS } from '../host/signals.js';
import { StandardInput } from '../host/standard-input.js';
import { Terminal } from '../host/terminal.js';
import { attachObservers } from './observers.js';
import type { RunFlags } from './flags.js';

interface Run {
  readonly flags: RunFlags;
  readonly terminal: Terminal;
  readonly input: StandardInput;
}

interface Outcome {
  /** What `--json` writes. */
  readonly data: object;
  readonly status: number;
}

/** What a command line asks for, loaded and ready. */
interface Plan {
  /** Every host file that was read. */
  readonly inputs: readonly string[];
  /** Whether it makes several runs, which must all get the same standard input. */
  readonly repeats: boolean;
  perform(run: Run): Promise<Outcome>;
}

/** Whether one of the outputs is standard output. Throws if two are the same place. */
function claimsStandardOutput({ json, html, events, recordTrace }: RunFlags): boolean {
  const paths = [json, html, events, recordTrace].filter((path) => path !== undefined);
  const twice = repeatedFile(paths);
  if (twice !== undefined)
    throw new PagewalkError(
      'usage',
      `two outputs would both go to ${twice === '-' ? 'standard output' : twice}`,
    );
  return paths.includes('-');
}

function printingTo(terminal: Terminal): Pick<RunOptions, 'onOutput' | 'onWarning'> {
  return {
    onOutput: (bytes, stream) => terminal.print(bytes, stream),
    onWarning: (message) => terminal.say(`warning: ${printable(message)}\n`),
  };
}

function statusOf({ limit, exitCode }: Report): number {
  return limit === 'interrupt' ? INTERRUPTED_STATUS : exitCode & 0xff;
}

/** `--timeout` is for the whole of `work`. */
async function withDriver<T>(
  { flags, terminal, input }: Run,
  work: (driver: Driver) => Promise<T>,
): Promise<T> {
  const driver = new Driver(terminal, input, flags.timeout, !flags.quiet);
  try {
    return await work(driver);
  } finally {
    driver.close();
  }
}

function runOnce(
  machine: LoadedMachine,
  run: Run,
  before?: (system: System) => void,
): Promise<Report> {
  const { flags, terminal } = run;
  return withDriver(run, async (driver) => {
    const system = new System(machine.image, { ...machine.options, ...printingTo(terminal) });
    before?.(system);
    const observers = await attachObservers(system, machine, flags, terminal);
    await driver.drive(system);
    const report = system.report();
    driver.stopWatching();
    for (const observer of observers) await observer.finish(report);
    for (const message of endingMessages(report)) terminal.say(`${message}\n`);
    if (!flags.quiet) terminal.say(`\n${formatReport(report, terminal)}`);
    return report;
  });
}

/** The first run prints, and only the last saves files, so that all start alike. */
async function compare(
  { image, options }: LoadedMachine,
  rivals: Rivals,
  run: Run,
): Promise<Outcome> {
  const { flags, terminal } = run;
  const { formatComparison } = await import('../../report/run/compare.js');
  const runs = await withDriver(run, async (driver) => {
    const reports: Report[] = [];
    for (const [index, rival] of rivals.options.entries()) {
      const isLast = index === rivals.options.length - 1;
      const system = new System(image, {
        ...options,
        ...rival,
        ...(index === 0 && printingTo(terminal)),
        files: options.files && !isLast ? readOnly(options.files) : options.files,
      });
      await driver.drive(system);
      reports.push(system.report());
    }
    return reports;
  });
  const telling =
    runs.find(({ limit }) => limit) ?? runs.find((run) => run.unsavedFiles) ?? runs[0];
  for (const warning of new Set(runs.flatMap(({ warnings }) => warnings)))
    if (!runs[0].warnings.includes(warning)) printingTo(terminal).onWarning?.(warning);
  for (const message of endingMessages(telling)) terminal.say(`${message}\n`);
  if (!flags.quiet) terminal.say(`\n${formatComparison(runs)}`);
  return { data: { version: REPORT_VERSION, runs }, status: statusOf(telling) };
}

async function planPlainly(files: readonly string[], flags: RunFlags): Promise<Plan> {
  if (flags.case !== undefined) throw new PagewalkError('usage', '--case needs --expect');
  const machine = await loadMachine(files, flags);
  const rivals =
    flags.compare === undefined
      ? undefined
      : await (await import('../load/rivals.js')).loadRivals(flags.compare, flags, machine);
  return {
    inputs: [...machine.inputs, ...(rivals?.inputs ?? [])],
    repeats: rivals !== undefined,
    async perform(run) {
      if (rivals) return compare(machine, rivals, run);
      const report = await runOnce(machine, run);
      return { data: report, status: statusOf(report) };
    },
  };
}

async function planCases(files: readonly string[], path: string, flags: RunFlags): Promise<Plan> {
  const { loadCases, runCases } = await import('./expect.js');
  const cases = await loadCases(files, path, flags);
  const repeats = cases.length > 1;
  return {
    inputs: cases.flatMap(({ machine }) => machine.inputs),
    repeats,
    async perform(run) {
      const { reports, status } = await runCases(
        cases,
        (machine, before) => runOnce(machine, run, before),
        run.terminal,
      );
      return { data: repeats ? { version: REPORT_VERSION, runs: reports } : reports[0], status };
    },
  };
}

/** Returns the exit status. */
export async function runAction(files: readonly string[], flags: RunFlags): Promise<number> {
  const terminal = new Terminal(claimsStandardOutput(flags));
  const { expect } = flags;
  const plan = await (expect === undefined
    ? planPlainly(files, flags)
    : planCases(files, expect, flags));
  const json = flags.json === undefined ? undefined : openOutput(flags.json, plan.inputs);
  const input = new StandardInput(plan.repeats);
  try {
    const { data, status } = await plan.perform({ flags, terminal, input });
    json?.write(`${JSON.stringify(data, null, 2)}\n`);
    json?.commit();
    return status;
  } catch (error) {
    terminal.say('');
    throw error;
  } finally {
    input.close();
  }
}
