/**
 * A Linux process's descriptors. Those of files are the kernel's own, so every family of calls can
 * use them. The rest are streams, which only Linux calls know.
 */
import { Hook } from '../../ground/hook.js';
import type { KernelTask } from '../../ground/task.js';
import type { Unmapping } from '../../pager/unmap.js';
import type { Lifecycle } from '../../processes/lifecycle.js';
import type { File, OpenFile } from '../../records/file.js';
import type { Process } from '../../records/process.js';
import { fail, PerProcess } from './abi.js';
import type { Folder } from './file-tree.js';

export const MOST_DESCRIPTORS = 256;

export type Transfer = (process: Process, buffer: number, length: number) => KernelTask<number>;

/** The console, a device, an end of a pipe, or a folder that is being listed. */
export interface Stream {
  readonly kind: 'console' | 'device' | 'pipe' | 'folder';
  readonly read?: Transfer;
  readonly write?: Transfer;
  /** A descriptor has been made for it, or closed. */
  readonly count?: (change: 1 | -1) => void;
  /** Whether a transfer would have to wait. */
  readonly blocked?: () => boolean;
  nonblocking?: boolean;
  readonly folder?: Folder;
  /** The names of the folder that are yet to be read. */
  unread?: string[];
}

export type Description = OpenFile | Stream;

export function isFile(description: Description): description is OpenFile {
  return 'file' in description;
}

interface Parts {
  readonly unmapping: Unmapping;
  readonly lifecycle: Lifecycle;
}

export class DescriptorTable {
  readonly onClose = new Hook<Process, File>();
  private readonly streams: PerProcess<Map<number, Stream>>;

  /** `standard` are the streams that a process starts with, from descriptor 0. */
  constructor(
    private readonly parts: Parts,
    standard: readonly Stream[],
  ) {
    this.streams = new PerProcess(() => new Map(standard.entries()));
    parts.lifecycle.onForked.add((parent, child) => {
      const inherited = this.streams.set(child, new Map(this.streams.of(parent)));
      for (const stream of inherited.values()) stream.count?.(1);
    });
    parts.lifecycle.onExit.add((process) => {
      for (const stream of this.streams.of(process).values()) stream.count?.(-1);
      this.streams.of(process).clear();
    });
  }

  find(process: Process, descriptor: number): Description | undefined {
    return process.descriptors.get(descriptor) ?? this.streams.of(process).get(descriptor);
  }

  get(process: Process, descriptor: number): Description {
    return this.find(process, descriptor) ?? fail('EBADF');
  }

  /** The lowest descriptor from `least` that is not in use. */
  free(process: Process, least = 0): number {
    while (this.find(process, least)) least++;
    return least < MOST_DESCRIPTORS ? least : fail('EMFILE');
  }

  add(process: Process, description: Description, descriptor = this.free(process)): number {
    if (isFile(description)) {
      process.descriptors.set(descriptor, description);
      description.file.pages.users++;
    } else {
      this.streams.of(process).set(descriptor, description);
      description.count?.(1);
    }
    return descriptor;
  }

  /** It sleeps if that leaves a file with dirty pages and no user. False if those were not saved. */
  *close(process: Process, descriptor: number): KernelTask<boolean> {
    const description = this.get(process, descriptor);
    if (!isFile(description)) {
      this.streams.of(process).delete(descriptor);
      description.count?.(-1);
      return true;
    }
    process.descriptors.delete(descriptor);
    this.onClose.call(process, description.file);
    yield* this.parts.unmapping.release(description.file.pages);
    return !description.file.unsaved;
  }
}
