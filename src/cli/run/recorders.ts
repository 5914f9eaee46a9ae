/** What `run --record-trace` and `run --html` attach to a system before it runs. */
import { gzipSync } from 'node:zlib';
import { recordReferences } from '../../analysis/trace/record.js';
import type { Report } from '../../system/report.js';
import type { System } from '../../system/system.js';
import { openOutput } from '../host/files.js';

const CHUNK_LENGTH = 1 << 20;

export interface Recorder {
  finish(report: Report): Promise<void>;
}

/** Streams every page reference to `path`, compressed if its name ends in `.gz`, and plain if in `.txt`. */
export async function recordTrace(
  system: System,
  path: string,
  inputs: readonly string[],
): Promise<Recorder> {
  const output = openOutput(path, inputs);
  const compress = /\.gz$/i.test(path);
  let pending = '';
  // A gzip file may be a series of members, so the run never has to wait for a stream.
  const flush = (): void => {
    output.write(compress ? gzipSync(pending, { level: 3 }) : pending);
    pending = '';
  };
  const write = (text: string): void => {
    pending += text;
    if (pending.length >= CHUNK_LENGTH) flush();
  };
  const end = recordReferences(
    system,
    write,
    /\.txt(\.gz)?$/i.test(path) ? { mostPlain: Infinity } : {},
  );
  return {
    async finish() {
      end();
      flush();
      output.commit();
    },
  };
}

export async function recordHtml(
  system: System,
  path: string,
  inputs: readonly string[],
  commandLine: string,
): Promise<Recorder> {
  const output = openOutput(path, inputs);
  const { RunProfile } = await import('../../analysis/profile/profile.js');
  const profile = new RunProfile(system);
  return {
    async finish(report) {
      profile.finish();
      const { runPage } = await import('../../report/html/run-page.js');
      output.write(runPage(report, profile, commandLine));
      output.commit();
    },
  };
}
