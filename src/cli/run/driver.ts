import { setImmediate as nextTurn } from 'node:timers/promises';
import { timeOf } from '../../report/run/labels.js';
import { formatCount, plural } from '../../support/format.js';
import type { Limit } from '../../system/report.js';
import type { System } from '../../system/system.js';
import { onStop } from '../host/signals.js';
import type { StandardInput } from '../host/standard-input.js';
import type { Terminal } from '../host/terminal.js';
import { watch } from '../host/watchdog.js';

/** In milliseconds of the host's time. */
const LISTEN_EVERY = 50;
const PROGRESS_AFTER = 700;

/** Runs systems on a terminal: feeds them input, shows progress, and stops on Ctrl-C or a timeout. */
export class Driver {
  private stopped: Limit | undefined = undefined;
  private wake = (): void => {};
  private readonly timer: NodeJS.Timeout | undefined;
  private readonly stopListening: () => void;
  /** To be called once the runs have ended, since reports take as long as they take. */
  readonly stopWatching: () => void;

  constructor(
    private readonly terminal: Terminal,
    private readonly input: StandardInput,
    timeout: number | undefined,
    private readonly showProgress: boolean,
  ) {
    this.stopWatching = watch(timeout);
    this.stopListening = onStop(() => this.stop('interrupt'));
    if (timeout !== undefined) this.timer = setTimeout(() => this.stop('timeout'), timeout);
  }

  async drive(system: System): Promise<void> {
    const { terminal } = this;
    const started = performance.now();
    let listened = started;
    try {
      for (;;) {
        if (this.stopped) system.stop(this.stopped);
        const state = system.runSlice();
        if (state === 'finished') return;
        const now = performance.now();
        if (state === 'ready' && now - listened < LISTEN_EVERY) continue;
        listened = now;
        terminal.flush();
        if (state === 'input') {
          terminal.clearProgress();
          await new Promise<void>((resume, fail) => {
            this.wake = resume;
            this.input.feed(system).then(resume, fail);
          });
        } else {
          if (this.showProgress && now - started > PROGRESS_AFTER)
            terminal.progress(progressOf(system));
          await nextTurn();
        }
      }
    } finally {
      terminal.flush();
      terminal.clearProgress();
    }
  }

  close(): void {
    this.stopListening();
    this.stopWatching();
    clearTimeout(this.timer);
  }

  private stop(why: Limit): void {
    this.stopped ??= why;
    this.wake();
  }
}

function progressOf({ instructions, cycles, config, kernel }: System): string {
  if (cycles === 0) return "a first run, to learn the program's future; Ctrl-C stops";
  const time = timeOf({ config }, cycles);
  return `${formatCount(instructions)} instructions, ${plural(kernel.stats.faults.major, 'major fault')}, ${time} simulated; Ctrl-C stops`;
}
