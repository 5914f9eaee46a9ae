import { Tinypool } from 'tinypool';
import { type Failure, failureOf, type Outcome } from '../../analysis/sweep/rows.js';
import { EXIT, PagewalkError } from '../../support/errors.js';
import { formatSize } from '../../support/format.js';
import { decodeText } from '../../support/text.js';
import { workerBeside } from '../host/batch.js';
import { INTERRUPTED_STATUS, onStop } from '../host/signals.js';
import type { Job } from './sweep-worker.js';

const LARGEST_INPUT = 64 * 2 ** 20;
/** A worker that has not stopped this long after its timeout is stuck in a plug-in, and is ended. */
const GRACE_MS = 5000;

export const INTERRUPTED: Failure = {
  version: 1,
  error: 'interrupted',
  exitCode: INTERRUPTED_STATUS,
};
const STUCK: Failure = {
  version: 1,
  error: 'it did not stop at its timeout; look for an endless loop in the plug-in',
  exitCode: EXIT.limit,
};

/**
 * The worker threads of a sweep. A job that crashes its worker fails alone, and Ctrl-C or
 * SIGTERM fails only the jobs that have not ended.
 */
export class SweepPool {
  private readonly pool: Tinypool;
  private readonly running = new Set<AbortController>();
  private readonly stopListening: () => void;
  private interrupted = false;
  private input?: Promise<Uint8Array>;

  constructor(
    workers: number,
    private readonly timeoutMs?: number,
  ) {
    const { file, execArgv } = workerBeside(import.meta.url, 'sweep-worker');
    this.pool = new Tinypool({
      filename: file.href,
      execArgv,
      minThreads: workers,
      maxThreads: workers,
    });
    // A crash also rejects the job that it interrupted, which is where it is reported.
    this.pool.on('error', () => {});
    this.stopListening = onStop(this.interrupt);
  }

  /** Never rejects. Standard input is read once, and only if a program asks for it. */
  async run(prepare: () => Promise<Job>): Promise<Outcome> {
    try {
      while (!this.interrupted) {
        const outcome = await this.post({ ...(await prepare()), input: await this.input });
        if (outcome !== 'input') return outcome;
        this.input ??= readStandardInput();
      }
    } catch (error) {
      if (!this.interrupted) return failureOf(error);
    }
    return INTERRUPTED;
  }

  close(): Promise<void> {
    this.stopListening();
    return this.pool.destroy();
  }

  private async post(job: Job): Promise<Outcome | 'input'> {
    if (this.interrupted) return INTERRUPTED;
    const { timeoutMs } = this;
    const control = new AbortController();
    const { signal } = control;
    const timer = timeoutMs && setTimeout(() => control.abort(STUCK), timeoutMs + GRACE_MS);
    this.running.add(control);
    try {
      return (await this.pool.run({ ...job, timeoutMs }, { signal })) as Outcome | 'input';
    } catch (error) {
      if (signal.aborted) return signal.reason as Failure;
      throw error;
    } finally {
      clearTimeout(timer);
      this.running.delete(control);
    }
  }

  private readonly interrupt = (): void => {
    this.interrupted = true;
    for (const control of this.running) control.abort(INTERRUPTED);
    if (this.input) process.stdin.destroy();
  };
}

/** As for `run`, a byte-order mark says that the input is text, which programs get as UTF-8. */
async function readStandardInput(): Promise<Uint8Array> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of process.stdin as AsyncIterable<Buffer>) {
    pieces.push(piece);
    if ((size += piece.length) > LARGEST_INPUT) {
      throw new PagewalkError('data', `standard input is over ${formatSize(LARGEST_INPUT)}`);
    }
  }
  const bytes = Buffer.concat(pieces);
  const marked = /^(?:efbbbf|fffe|feff)/.test(bytes.toString('hex', 0, 3));
  return marked ? Buffer.from(decodeText(bytes)) : bytes;
}
