import type { KernelTask } from '../../ground/task.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { Lifecycle } from '../../processes/lifecycle.js';
import type { Process } from '../../records/process.js';
import { fail, PerProcess } from './abi.js';
import { type DescriptorTable, isFile } from './descriptor-table.js';
import { absolute, HOME } from './file-tree.js';

/** In place of a folder's descriptor: the current folder. */
export const CURRENT = -100;
const LONGEST_PATH = 1024;
const LONGEST_NAME = 255;

interface Parts {
  readonly userMemory: UserMemory;
  readonly lifecycle: Lifecycle;
  readonly table: DescriptorTable;
}

/** Turns the names that a process passes into absolute paths. */
export class Paths {
  readonly current = new PerProcess(() => HOME);

  constructor(private readonly parts: Parts) {
    parts.lifecycle.onForked.add((parent, child) =>
      this.current.set(child, this.current.of(parent)),
    );
  }

  /** The string at `address`, as seen from a folder's descriptor. */
  *read(process: Process, address: number, from = CURRENT): KernelTask<string> {
    return (yield* this.readUnlessEmpty(process, address, from)) ?? fail('ENOENT');
  }

  *readUnlessEmpty(
    process: Process,
    address: number,
    from: number,
  ): KernelTask<string | undefined> {
    const path = yield* this.parts.userMemory.readString(process, address, LONGEST_PATH);
    if (path === '') return undefined;
    const folder =
      from === CURRENT || path.startsWith('/')
        ? this.current.of(process)
        : this.folder(process, from);
    const whole = absolute(folder, path);
    const tooLong = Math.max(new TextEncoder().encode(path).length, whole.length) >= LONGEST_PATH;
    if (tooLong || path.split('/').some(({ length }) => length > LONGEST_NAME))
      fail('ENAMETOOLONG');
    // A host would take a backslash for the end of a folder's name.
    return path.includes('\\') ? fail('EINVAL') : whole;
  }

  private folder(process: Process, descriptor: number): string {
    const open = this.parts.table.get(process, descriptor);
    return (!isFile(open) && open.folder?.path) || fail('ENOTDIR');
  }
}
