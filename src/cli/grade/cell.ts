/**
 * One worker, replaced whenever it is lost or no longer clean.
 *
 * It is a process, where a sweep's are threads: a plug-in in a thread can use up the memory of the
 * whole command, or abort it.
 */
import { type ChildProcess, fork } from 'node:child_process';
import type { Verdict } from '../../analysis/grading/grades.js';
import { formatSize, formatTime } from '../../support/format.js';
import type { Report } from '../../system/report.js';
import { workerBeside } from '../host/batch.js';
import { type Briefing, MEMORY_ALARM, type Reply, type Request } from './protocol.js';

/** How long after its timeout a run may take to stop by itself. */
const GRACE_MS = 2000;
/** However short the timeout, a busy host must have time to assemble or compile. */
const LEAST_LOADING_MS = 5000;
const STARTING_MS = 60_000;
/** A worker that still holds this share of its limit is replaced, so that the next job has room. */
const CLUTTERED = 0.3;

export interface Mishap {
  readonly verdict: Verdict;
  readonly message: string;
}

/** The worker was ended from outside, so that its job has no outcome. */
export class Closed extends Error {}

export class Cell {
  private child?: ChildProcess;
  private closed = false;
  private holds = 0;
  /** Hears the end of the request that is under way. */
  private settle?: (outcome: Reply | Mishap) => void;

  constructor(private readonly briefing: Briefing) {}

  /** Returns nothing if the submission loaded. */
  async load(submission: string, trial: number): Promise<Mishap | undefined> {
    if (this.holds > CLUTTERED * this.briefing.memory) this.retire();
    if (!this.child) await this.start();
    const patience = Math.max(this.briefing.timeout, LEAST_LOADING_MS);
    const late = `it had not loaded after ${formatTime(patience * 1e6)} (--timeout)`;
    const outcome = await this.ask({ step: 'load', submission, trial }, patience, late);
    if ('verdict' in outcome) return outcome;
    return outcome.error === undefined ? undefined : { verdict: 'invalid', message: outcome.error };
  }

  async run(submission: string, trial: number): Promise<Report | Mishap> {
    const patience = this.briefing.timeout + GRACE_MS;
    const late = 'stopped by --timeout, with no report; in a plug-in, look for an endless loop';
    const outcome = await this.ask({ step: 'run', submission, trial }, patience, late);
    if ('verdict' in outcome) return outcome;
    return outcome.report ?? { verdict: 'crashed', message: String(outcome.error) };
  }

  /** Ends the worker, with all that it started. The next job gets a new one. */
  retire(): void {
    const { child } = this;
    [this.child, this.holds] = [undefined, 0];
    if (child?.pid === undefined) return;
    try {
      process.kill(process.platform === 'win32' ? child.pid : -child.pid, 'SIGKILL');
    } catch {
      // It has gone already.
    }
    // Something that left the group may hold the pipes open.
    child.stdio[MEMORY_ALARM]?.destroy();
    if (child.connected) child.disconnect();
  }

  /** From now on, every job throws `Closed`. */
  close(): void {
    this.closed = true;
    this.retire();
    this.settle?.({ holds: 0 });
  }

  private async start(): Promise<void> {
    if (this.closed) throw new Closed();
    const { file, execArgv = [] } = workerBeside(import.meta.url, 'grade-worker');
    const chatter = process.env.PAGEWALK_DEBUG ? 2 : 'ignore';
    const child = fork(file, {
      execArgv,
      stdio: ['ignore', chatter, chatter, 'ipc', 'pipe'],
      detached: process.platform !== 'win32',
    });
    this.child = child;
    const lost = (verdict: Verdict, message: string): void => {
      if (this.child === child) this.lose({ verdict, message });
    };
    const most = formatSize(this.briefing.memory);
    child.stdio?.[MEMORY_ALARM]?.on('error', () => {}).on('data', () =>
      lost('limit', `stopped at the limit of ${most} of the host's memory (--max-memory)`),
    );
    child
      .on('message', (reply: Reply) => this.child === child && this.settle?.(reply))
      .on('error', ({ message }) => lost('crashed', `its worker failed: ${message}`))
      .on('close', (status, signal) =>
        lost('crashed', `it ended its worker, with ${signal ?? `status ${status}`}`),
      );
    const outcome = await this.ask(this.briefing, STARTING_MS, 'it took too long');
    // This is no fault of a submission's, so it must not become one's verdict.
    const problem = 'verdict' in outcome ? outcome.message : outcome.error;
    if (problem !== undefined) throw new Error(`cannot start a worker: ${problem}`);
  }

  private lose(mishap: Mishap): void {
    this.retire();
    this.settle?.(mishap);
  }

  private async ask(
    message: Briefing | Request,
    patience: number,
    late: string,
  ): Promise<Reply | Mishap> {
    if (this.closed) throw new Closed();
    const { child } = this;
    if (!child) return { verdict: 'crashed', message: 'it ended its worker' };
    const timer = setTimeout(() => this.lose({ verdict: 'limit', message: late }), patience);
    const outcome = await new Promise<Reply | Mishap>((settle) => {
      this.settle = settle;
      // If it cannot be sent the worker has gone, and the events above tell why.
      child.send(message, () => {});
    });
    clearTimeout(timer);
    this.settle = undefined;
    if (this.closed) throw new Closed();
    if ('holds' in outcome) this.holds = outcome.holds;
    return outcome;
  }
}
