/** Makes one run of a sweep, in a worker thread. */
import { failureOf, type Outcome } from '../../analysis/sweep/rows.js';
import type { Image } from '../../isa/image.js';
import type { RunOptions } from '../../system/boot.js';
import type { Config } from '../../system/settings/table.js';
import { System } from '../../system/system.js';
import { HostFolder, openSysroot, privateView } from '../host/host-folder.js';
import { loadPolicy, loadTracking } from '../load/plugins.js';

/** Plain data, so that it can be posted. Plug-ins and folders go by their paths. */
export interface Job {
  readonly image: Image;
  readonly settings: Config;
  readonly options: Pick<
    RunOptions,
    'copies' | 'spawn' | 'priorities' | 'check' | 'engine' | 'args' | 'env' | 'handler'
  >;
  readonly policy?: string;
  readonly tracking?: string;
  readonly folder?: string;
  readonly sysroot?: string;
  readonly input?: Uint8Array;
  readonly timeoutMs?: number;
}

// A worker that just left would never answer, and the pool would wait for it for ever.
process.exit = () => {
  throw new Error('a plug-in may not call process.exit() in a sweep');
};

/** `input` asks for the job again, with standard input. */
export default async function runJob(job: Job): Promise<Outcome | 'input'> {
  try {
    const system = new System(job.image, {
      ...job.options,
      settings: job.settings,
      input: job.input,
      // Plug-ins are loaded afresh, so that nothing they keep passes from one run to the next.
      policy: job.policy === undefined ? undefined : await loadPolicy(job.policy),
      tracking: job.tracking === undefined ? undefined : await loadTracking(job.tracking),
      files: job.folder === undefined ? undefined : privateView(new HostFolder(job.folder)),
      sysroot: job.sysroot === undefined ? undefined : openSysroot(job.sysroot),
    });
    const deadline = performance.now() + (job.timeoutMs ?? Infinity);
    for (let state; (state = system.runSlice()) !== 'finished';) {
      if (state === 'input') return state;
      if (performance.now() > deadline) system.stop('timeout');
    }
    return system.report();
  } catch (error) {
    return failureOf(error);
  }
}
