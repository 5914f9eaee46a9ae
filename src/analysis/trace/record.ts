import type { BulkListener, Reference } from '../../instruments/references.js';
import { RecordKind, type ReferenceLog } from '../../machine/reference-log.js';
import type { System } from '../../system/system.js';
import { CompactWriter, RETRIED } from '../formats/compact.js';
import { recordedHeader, recordedLine } from '../formats/recorded.js';

const LETTERS = { fetch: 'X', load: 'R', store: 'W' } as const;

/** A trace with more references than this is compact. */
const MOST_PLAIN_REFERENCES = 100_000;

class Retries {
  /** By process: the address that it has faulted on and has yet to reach. */
  readonly faulted = new Map<number, number>();

  /** An access that faults appears where it faults, and again as a retry where it succeeds. */
  isRetry({ pid, address, access, frame, retry }: Readonly<Reference>): boolean {
    const { faulted } = this;
    const key = (address >>> 0) * 2 + (access === 'fetch' ? 1 : 0);
    const again = faulted.size > 0 && faulted.get(pid) === key;
    if (frame < 0 && (access !== 'fetch' || !faulted.has(pid))) faulted.set(pid, key);
    else if (frame >= 0 && again) faulted.delete(pid);
    return retry || again;
  }
}

/** Frames from `paged` up hold pinned code. */
function writeLog(writer: CompactWriter, log: ReferenceLog, paged: number): void {
  let codeIsPaged = false;
  for (let record = 0; record < log.length; record++) {
    if (codeIsPaged) writer.straight(log.skipped(record));
    const kind = log.kind(record);
    if (kind === RecordKind.end) return;
    const isPaged = log.frame(record) < paged;
    if (kind === RecordKind.fetch) codeIsPaged = isPaged;
    if (isPaged) writer.reference(kind, log.address(record));
  }
}

/**
 * Writes a system's references as a trace, and returns the function that ends it. Pinned code is
 * left out, since it takes no frame.
 */
export function recordReferences(
  system: System,
  write: (text: string) => void,
  { mostPlain = MOST_PLAIN_REFERENCES } = {},
): () => void {
  const { pageSize, frames } = system.config;
  const retries = new Retries();
  const lineOf = (reference: Readonly<Reference>, retry: boolean): string =>
    recordedLine(reference.pid, LETTERS[reference.access], reference.address, retry);
  if (mostPlain === Infinity) {
    write(recordedHeader(pageSize, 'plain'));
    system.onReference((one) => one.pinned || write(lineOf(one, retries.isRetry(one))));
    return () => {};
  }

  /** Both forms are held back until it is clear which is wanted. */
  let held: { plain: string[]; compact: string[] } | undefined = { plain: [], compact: [] };
  const writer = new CompactWriter((text) => (held ? held.compact.push(text) : write(text)));
  const one = (reference: Readonly<Reference>): void => {
    if (reference.pinned) return;
    const retry = retries.isRetry(reference);
    writer.switchTo(reference.pid);
    writer.reference(RecordKind[reference.access] + (retry ? RETRIED : 0), reference.address | 0);
    if (!held || held.plain.push(lineOf(reference, retry)) <= mostPlain) return;
    write(recordedHeader(pageSize, 'compact') + held.compact.join(''));
    held = undefined;
  };
  const bulk: BulkListener = {
    room: (pid) => (held || retries.faulted.has(pid) ? 0 : Infinity),
    read({ log, pid }) {
      writer.switchTo(pid);
      writeLog(writer, log, frames);
    },
  };
  system.onReference(one, bulk);
  return () =>
    held ? write(recordedHeader(pageSize, 'plain') + held.plain.join('')) : writer.end();
}
