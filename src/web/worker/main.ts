/** A worker: the machine runs here, so that no program can freeze the page. */
import { answerTrace, compareModes } from './jobs.js';
import type { Job, JobReply, SessionRequest } from './protocol.js';
import { problemOf, Session } from './session.js';

const session = new Session((reply) => postMessage(reply));

function doJob(job: Job): JobReply<unknown> {
  try {
    if (job.type === 'trace') return { answer: answerTrace(job) };
    return { answer: compareModes(job, (progress) => postMessage({ progress })) };
  } catch (thrown) {
    return { problem: problemOf(thrown) };
  }
}

addEventListener('message', ({ data }: MessageEvent<Job | SessionRequest>) => {
  if (data.type === 'trace' || data.type === 'compare') postMessage(doJob(data));
  else session.handle(data);
});
