import { OPEN } from '../../../isa/system-calls.js';
import type { Unmapping } from '../../pager/unmap.js';
import type { PageCache } from '../../services/page-cache.js';
import { FAILED, type Family, status } from '../call.js';
import { type DescriptorParts, read, STDERR, STDIN, write } from '../descriptors.js';

const MOST_DESCRIPTORS = 64;
const LONGEST_PATH = 1024;

/** MARS programs pass 0, 1 or 9. SPIM programs pass the flags of Linux on a PC. */
const Flag = { create: 0x40, exclusive: 0x80, truncate: 0x200, append: 0x8 | 0x400 } as const;

interface Parts extends DescriptorParts {
  readonly files: PageCache;
  readonly unmapping: Unmapping;
}

export function fileCalls(parts: Parts): Family<'open' | 'read' | 'write' | 'close'> {
  const { fileIo, files, unmapping, userMemory } = parts;
  return {
    read: (call) => read(parts, call),
    write: (call) => write(parts, call),

    *open({ process, a0: name, a1: flags }) {
      const path = yield* userMemory.readString(process, name, LONGEST_PATH);
      const mode = flags & 3;
      if (flags < 0 || mode === 3 || process.descriptors.size >= MOST_DESCRIPTORS) return FAILED;
      const readable = mode !== 1;
      const writable = mode !== 0;
      const append = (flags & Flag.append) !== 0;
      const creates = (flags & Flag.create) !== 0;
      const mustBeNew = creates && flags & Flag.exclusive;
      const file = files.open(path, mustBeNew ? 'must' : creates || writable ? 'may' : 'never');
      if (!file) return FAILED;
      let descriptor = STDERR + 1;
      while (process.descriptors.has(descriptor)) descriptor++;
      process.descriptors.set(descriptor, { file, readable, writable, append, offset: 0 });
      file.pages.users++;
      // MARS's 1 means "write from empty". With any other flag beside it, it is Linux's O_WRONLY.
      if (flags === OPEN.write || (writable && flags & Flag.truncate))
        yield* fileIo.alone(process, file, files.truncate(file));
      return descriptor;
    },

    *close({ process, a0: descriptor }) {
      const open = process.descriptors.get(descriptor);
      if (!open) return status(descriptor >= STDIN && descriptor <= STDERR);
      process.descriptors.delete(descriptor);
      yield* unmapping.release(open.file.pages);
      return status(!open.file.unsaved);
    },
  };
}
