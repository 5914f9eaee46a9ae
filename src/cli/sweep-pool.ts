import { extname } from 'node:path';
import { Tinypool } from 'tinypool';
import type { Failure, Outcome } from '../analysis/sweep/rows.js';
import { EXIT, messageOf, PagewalkError } from '../support/errors.js';
import { formatSize } from '../support/format.js';
import { decodeText } from '../support/text.js';
import type { Job } from './sweep-worker.js';

const LARGEST_INPUT = 64 * 2 ** 20;
/** A worker that has not stopped this long after its timeout is stuck in a plug-in, and is ended. */
const GRACE_MS = 5000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function failure(error: unknown): Failure {
  const exitCode = error instanceof PagewalkError ? error.exitCode : EXIT.bug;
  return { version: 1, error: messageOf(error), exitCode };
}

/** The worker threads of a sweep. A job that crashes its worker fails alone. */
export class SweepPool {
  private readonly pool: Tinypool;
  private input?: Promise<Uint8Array>;

  constructor(workers: number) {
    // The worker is beside this file: as TypeScript in the source, and as JavaScript in dist/.
    const extension = extname(import.meta.url);
    this.pool = new Tinypool({
      filename: new URL(`./sweep-worker${extension}`, import.meta.url).href,
      execArgv: extension === '.ts' ? ['--import', typeScriptLoader()] : undefined,
      minThreads: workers,
      maxThreads: workers,
    });
    // A crash also rejects the job that it interrupted, which is where it is reported.
    this.pool.on('error', () => {});
  }

  /** Standard input is read once, and only if a program asks for it. */
  async run(job: Job): Promise<Outcome> {
    const { timeoutMs = Infinity } = job;
    const input = await this.input;
    const patience = Math.ceil(timeoutMs + GRACE_MS);
    const signal = patience < LONGEST_TIMER_MS ? AbortSignal.timeout(patience) : undefined;
    const outcome = (await this.pool
      .run({ ...job, input }, { signal })
      .catch((error: unknown) =>
        signal?.aborted
          ? failure(new PagewalkError('limit', 'the run did not stop at its timeout'))
          : failure(`its worker ended: ${messageOf(error)}`),
      )) as Outcome | 'input';
    if (outcome !== 'input') return outcome;
    this.input ??= readStandardInput();
    return this.run(job);
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}

function typeScriptLoader(): string {
  const api = JSON.stringify(import.meta.resolve('tsx/esm/api'));
  return `data:text/javascript,${encodeURIComponent(`(await import(${api})).register()`)}`;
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
