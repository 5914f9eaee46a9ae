/** A worker: the machine runs here, so that no program can freeze the page. */
import { JOBS } from './jobs.js';
import { problemOf } from './program.js';
import type { JobRequest, SessionRequest } from './protocol.js';
import { startEngine } from './sandbox.js';
import { Session } from './session.js';

const session = new Session((reply) => postMessage(reply));

function doJob({ name, question }: JobRequest): void {
  const tell = (progress: string, answer?: unknown): void => postMessage({ progress, answer });
  try {
    postMessage({ answer: JOBS[name](question as never, tell) });
  } catch (thrown) {
    postMessage({ problem: problemOf(thrown) });
  }
}

async function handle(request: JobRequest | SessionRequest): Promise<void> {
  const asked = request.type === 'job' ? request.question : request;
  if ('workspace' in asked && asked.workspace.files.some(({ role }) => role === 'policy'))
    await startEngine();
  if (request.type === 'job') doJob(request);
  else session.handle(request);
}

/** Requests keep their order while one waits for the sandbox. */
let queue = Promise.resolve();
addEventListener('message', ({ data }: MessageEvent<JobRequest | SessionRequest>) => {
  queue = queue.then(() => handle(data)).catch(reportError);
});
