/** Loads and runs submissions, in a process of its own. */
import { failureOf } from '../../analysis/sweep/rows.js';
import { invariant } from '../../support/errors.js';
import type { Report } from '../../system/report.js';
import { System } from '../../system/system.js';
import { startGuard } from '../host/guard.js';
import { type LoadedMachine, loadMachine } from '../load/machine.js';
import { Fence } from './fence.js';
import { type Briefing, MEMORY_ALARM, type Reply, type Request } from './protocol.js';
import { sourcesOf } from './submission.js';

class Worker {
  private readonly fence: Fence;
  private loaded?: { readonly key: string; readonly machine: LoadedMachine };

  constructor(private readonly briefing: Briefing) {
    const [{ flags }] = briefing.trials;
    this.fence = new Fence(briefing.submissions, flags.expect, flags.includeDir);
  }

  async load({ submission, trial }: Request): Promise<undefined> {
    const { kind, trials } = this.briefing;
    const { flags, settings, program, build } = trials[trial];
    const key = `${submission}\n${build}`;
    const { policy, tracking } = this.loaded?.machine.options ?? {};
    // Plug-ins are loaded afresh, so that nothing they keep passes from one case to the next.
    if (this.loaded?.key === key && !policy && !tracking) return;
    this.loaded = undefined;
    const given = trials.flatMap((each) => each.program);
    const own = sourcesOf(submission, kind, given, this.fence);
    const trusted = [program, flags.spawn ?? [], flags.handler ?? []].flat();
    const include = this.fence.includes(submission, trusted);
    const machine = await loadMachine(
      kind === 'program' ? [...program, ...own] : program,
      kind === 'program' ? flags : { ...flags, [kind]: own[0] },
      { settings, include, allowsHeader: (path) => this.fence.isOpen(path, submission) },
    );
    this.loaded = { key, machine };
  }

  run({ submission, trial }: Request): Report {
    invariant(this.loaded, 'a submission is loaded before it is run');
    const { flags, settings, input, needsSlowdown } = this.briefing.trials[trial];
    const { image, options } = this.loaded.machine;
    const files = flags.files === undefined ? undefined : this.fence.files(flags.files, submission);
    const purpose = needsSlowdown ? 'user' : 'trial';
    const system = new System(
      image,
      { ...options, settings, input, files, args: flags.arg },
      purpose,
    );
    const deadline = performance.now() + this.briefing.timeout;
    while (system.runSlice() !== 'finished')
      if (performance.now() > deadline) system.stop('timeout');
    const report = system.report();
    system.release();
    return report;
  }
}

const send = process.send?.bind(process);
delete process.send;
process.exit = () => {
  throw new Error('a plug-in may not call process.exit()');
};

let worker: Worker | undefined;

process.on('message', async (message: Briefing | Request) => {
  let outcome: Omit<Reply, 'holds'> = {};
  try {
    if ('step' in message) outcome = { report: await worker?.[message.step](message) };
    else {
      const memory = { most: message.memory, tell: MEMORY_ALARM };
      await startGuard({ group: process.platform !== 'win32', memory });
      worker = new Worker(message);
    }
  } catch (error) {
    outcome = { error: failureOf(error).error };
  }
  send?.({ ...outcome, holds: process.memoryUsage.rss() } satisfies Reply);
});
