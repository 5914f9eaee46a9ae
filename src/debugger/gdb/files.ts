/** What GDB may read through its connection: the program, and the libraries of the sysroot. */
import { MAX_EXECUTABLE_BYTES } from '../../isa/limits.js';
import type { ReadOnlyStore } from '../../kernel/ground/host.js';
import { escaped, LONGEST_PACKET, textOfHex } from './packets.js';

const MOST_OPEN = 256;
const STAT = { bytes: 64, modeAt: 8, sizeAt: 28, readOnlyFile: 0o100444 };
const Failure = { missing: 'F-1,2', notOpen: 'F-1,9', tooMany: 'F-1,18', readOnly: 'F-1,1e' };

export class RemoteFiles {
  private readonly open = new Map<number, Uint8Array>();
  private lastDescriptor = 0;

  constructor(
    readonly programPath: string,
    private readonly executable: Uint8Array,
    private readonly sysroot?: ReadOnlyStore,
  ) {}

  /** Answers `vFile:OPERATION:FIELDS`. */
  answer(operation: string, fields: readonly string[]): string {
    const [descriptor, count, offset] = fields.map((field) => parseInt(field, 16));
    if (operation === 'setfs') return 'F0';
    if (operation === 'open')
      return fields[1] === '0' ? this.openFile(textOfHex(fields[0])) : Failure.readOnly;
    if (!['close', 'pread', 'fstat'].includes(operation)) return '';
    const contents = this.open.get(descriptor);
    if (!contents) return Failure.notOpen;
    if (operation === 'close') return this.open.delete(descriptor) ? 'F0' : Failure.notOpen;
    const bytes =
      operation === 'fstat'
        ? statusOf(contents)
        : contents.subarray(offset, offset + Math.min(count, LONGEST_PACKET / 2 - 16));
    return `F${bytes.length.toString(16)};${escaped(bytes)}`;
  }

  private openFile(path: string): string {
    if (this.open.size >= MOST_OPEN) return Failure.tooMany;
    const contents = path === this.programPath ? this.executable : this.library(path);
    if (!contents) return Failure.missing;
    this.open.set(++this.lastDescriptor, contents);
    return `F${this.lastDescriptor.toString(16)}`;
  }

  private library(path: string): Uint8Array | undefined {
    try {
      const name = this.sysroot?.resolve(path.replace(/^\/+/, ''));
      return name === undefined ? undefined : this.sysroot?.read(name, MAX_EXECUTABLE_BYTES);
    } catch {
      return undefined;
    }
  }
}

/** The protocol's `struct stat`, which is big-endian. */
function statusOf({ length }: Uint8Array): Uint8Array {
  const view = new DataView(new ArrayBuffer(STAT.bytes));
  view.setUint32(STAT.modeAt, STAT.readOnlyFile);
  view.setBigUint64(STAT.sizeAt, BigInt(length));
  return new Uint8Array(view.buffer);
}
