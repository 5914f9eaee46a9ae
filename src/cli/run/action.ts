import { MMU_MODES } from '../../machine/config.js';
import { endingMessages } from '../../report/run/endings.js';
import { formatReport } from '../../report/run/text.js';
import { printable } from '../../report/tabular.js';
import { EXIT, PagewalkError } from '../../support/errors.js';
import type { RunOptions } from '../../system/boot.js';
import { type Report, REPORT_VERSION } from '../../system/report.js';
import { readOnly, System } from '../../system/system.js';
import { Driver } from './driver.js';
import { openOutput, readInput } from '../host/files.js';
import { type LoadedMachine, loadMachine } from '../load/machine.js';
import { repeatedFile } from '../host/same-file.js';
import { INTERRUPTED_STATUS } from '../host/signals.js';
import { StandardInput } from '../host/standard-input.js';
import { Terminal } from '../host/terminal.js';
import { attachObservers } from './observers.js';
import type { RunFlags } from './flags.js';

const UNMET_EXPECTATION = 1;
const LARGEST_EXPECTATIONS = 64 * 2 ** 20;

interface Run {
  readonly machine: LoadedMachine;
  readonly flags: RunFlags;
  readonly terminal: Terminal;
  readonly driver: Driver;
}

interface Outcome {
  /** What `--json` writes. */
  readonly data: object;
  readonly status: number;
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

/** Reads the expectations now, so that a mistake in them shows before a long run. */
async function grader(
  path: string,
  system: System,
  terminal: Terminal,
): Promise<(report: Report) => number> {
  const { parseExpectations, unmetExpectations } = await import('../../analysis/expectations.js');
  const expectations = parseExpectations(
    path,
    readInput(path, LARGEST_EXPECTATIONS),
    system.report(),
  );
  return (report) => {
    const failures = unmetExpectations(expectations, report);
    for (const failure of failures) terminal.say(`FAIL: ${printable(failure)}\n`);
    if (failures.length === 0) terminal.say('PASS: every expectation holds\n');
    if (report.limit === 'interrupt') return INTERRUPTED_STATUS;
    if (report.unsavedFiles) return EXIT.unreadable;
    return failures.length > 0 ? UNMET_EXPECTATION : 0;
  };
}

async function runOnce({ machine, flags, terminal, driver }: Run): Promise<Outcome> {
  const system = new System(machine.image, { ...machine.options, ...printingTo(terminal) });
  const judge =
    flags.expect === undefined ? statusOf : await grader(flags.expect, system, terminal);
  const observers = await attachObservers(system, machine, flags, terminal);
  await driver.drive(system);
  const report = system.report();
  driver.stopWatching();
  for (const observer of observers) await observer.finish(report);
  for (const message of endingMessages(report)) terminal.say(`${message}\n`);
  if (!flags.quiet) terminal.say(`\n${formatReport(report, terminal)}`);
  return { data: report, status: judge(report) };
}

/** The first run prints, and only the last saves files, so that all three start alike. */
async function compareMmus({
  machine: { image, options },
  flags,
  terminal,
  driver,
}: Run): Promise<Outcome> {
  const { formatComparison } = await import('../../report/run/compare.js');
  const systems = MMU_MODES.map(
    (mmu, index) =>
      new System(image, {
        ...options,
        ...(index === 0 && printingTo(terminal)),
        settings: { ...options.settings, mmu },
        files:
          options.files && index < MMU_MODES.length - 1 ? readOnly(options.files) : options.files,
      }),
  );
  for (const system of systems) await driver.drive(system);
  const runs = systems.map((system) => system.report());
  driver.stopWatching();
  const telling =
    runs.find(({ limit }) => limit) ?? runs.find((run) => run.unsavedFiles) ?? runs[0];
  for (const warning of runs[runs.length - 1].warnings)
    if (!runs[0].warnings.includes(warning)) printingTo(terminal).onWarning?.(warning);
  for (const message of endingMessages(telling)) terminal.say(`${message}\n`);
  if (!flags.quiet) terminal.say(`\n${formatComparison(runs)}`);
  return { data: { version: REPORT_VERSION, runs }, status: statusOf(telling) };
}

/** Returns the exit status. */
export async function runAction(files: readonly string[], flags: RunFlags): Promise<number> {
  const terminal = new Terminal(claimsStandardOutput(flags));
  const machine = await loadMachine(files, flags, flags.expect === undefined ? [] : [flags.expect]);
  const json = flags.json === undefined ? undefined : openOutput(flags.json, machine.inputs);
  const input = new StandardInput(flags.compare !== undefined);
  const driver = new Driver(terminal, input, flags.timeout, !flags.quiet);
  try {
    const { data, status } = await (flags.compare ? compareMmus : runOnce)({
      machine,
      flags,
      terminal,
      driver,
    });
    json?.write(`${JSON.stringify(data, null, 2)}\n`);
    json?.commit();
    return status;
  } catch (error) {
    terminal.say('');
    throw error;
  } finally {
    driver.close();
  }
}
