import type { System } from '../../system/system.js';
import { recordedHeader, recordedLine } from '../formats/recorded.js';

const KINDS = { fetch: 'X', load: 'R', store: 'W' } as const;

/**
 * Writes a system's references as a trace. Pinned code is left out, since it takes no frame. An
 * access that faults appears where it faults, and again as a retry where it succeeds.
 */
export function recordReferences(system: System, write: (text: string) => void): void {
  /** By process: the address that it has faulted on and has yet to reach. */
  const faulted = new Map<number, number>();
  write(recordedHeader(system.config.pageSize));
  system.onReference(({ pid, address, access, frame, retry, pinned }) => {
    if (pinned) return;
    const key = (address >>> 0) * 2 + (access === 'fetch' ? 1 : 0);
    const again = faulted.size > 0 && faulted.get(pid) === key;
    if (frame < 0 && (access !== 'fetch' || !faulted.has(pid))) faulted.set(pid, key);
    else if (frame >= 0 && again) faulted.delete(pid);
    write(recordedLine(pid, KINDS[access], address, retry || again));
  });
}
