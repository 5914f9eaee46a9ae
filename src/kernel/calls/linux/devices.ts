/** The console and the other streams under /dev. */
import { Random } from '../../../support/random.js';
import type { KernelConfig } from '../../ground/config.js';
import { type DescriptorParts, readConsole, writeConsole } from '../descriptors.js';
import type { Stream, Transfer } from './descriptor-table.js';
import type { Device } from './file-tree.js';

/** A longer read gives only this much. */
const LONGEST_READ = 1 << 20;
/** Keeps these numbers apart from all others that come from the seed. */
const RANDOM_STREAM = 0x4c696e;

interface Parts extends DescriptorParts {
  readonly config: Pick<KernelConfig, 'seed'>;
}

export interface Devices extends Readonly<Record<Device, Stream>> {
  /** The next bytes of the run's one random sequence. */
  randomBytes(length: number): Uint8Array;
}

export function createDevices(parts: Parts): Devices {
  const generator = new Random(parts.config.seed, RANDOM_STREAM);
  const randomBytes = (length: number): Uint8Array =>
    Uint8Array.from({ length }, () => generator.int32());

  // eslint-disable-next-line require-yield -- It looks at nothing, so it never faults.
  const discard: Transfer = function* (_process, _buffer, length) {
    return length;
  };

  const source = (next: (length: number) => Uint8Array): Stream => ({
    kind: 'device',
    write: discard,
    *read(process, buffer, length) {
      const bytes = next(Math.min(length, LONGEST_READ));
      yield* parts.userMemory.write(process, buffer, bytes);
      return bytes.length;
    },
  });

  return {
    stdin: { kind: 'console', read: (...request) => readConsole(parts, ...request) },
    stdout: { kind: 'console', write: (...request) => writeConsole(parts, 'stdout', ...request) },
    stderr: { kind: 'console', write: (...request) => writeConsole(parts, 'stderr', ...request) },
    null: source(() => new Uint8Array()),
    zero: source((length) => new Uint8Array(length)),
    random: source(randomBytes),
    urandom: source(randomBytes),
    randomBytes,
  };
}
