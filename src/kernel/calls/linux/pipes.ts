/** Pipes. Their bytes wait in the kernel's own memory, which is not paged. */
import { SIGNALS } from '../../../isa/linux-calls.js';
import { Reg } from '../../../isa/registers.js';
import type { Hardware } from '../../ground/hardware.js';
import { type KernelTask, WaitQueue } from '../../ground/task.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { Process } from '../../records/process.js';
import type { Scheduler } from '../../services/scheduler.js';
import { fail, Failure, type LinuxFamily, readBytes, readStruct, struct } from './abi.js';
import type { Clocks } from './clocks.js';
import { type DescriptorTable, isFile, MOST_DESCRIPTORS, type Stream } from './descriptor-table.js';
import { Open } from './names.js';
import type { Signals } from './signals.js';

const CAPACITY = 65_536;
/** A write of up to this much is never mixed with another's. */
const WHOLE_WRITE = 4096;
const MOST_PIPES = 1024;
const Poll = { in: 1, out: 4, invalid: 32 } as const;

interface Parts {
  readonly hardware: Pick<Hardware, 'cpu'>;
  readonly scheduler: Scheduler;
  readonly userMemory: UserMemory;
  readonly clocks: Clocks;
  readonly signals: Signals;
  readonly table: DescriptorTable;
}

export function pipeCalls(parts: Parts): LinuxFamily<'pipe' | 'pipe2' | 'poll'> {
  const { clocks, hardware, scheduler, signals, table, userMemory } = parts;
  const polling = new WaitQueue();
  let pipes = 0;

  function createPipe(nonblocking: boolean): [Stream, Stream] {
    const contents = new Uint8Array(CAPACITY);
    const waiters = new WaitQueue();
    const ends = { readers: 0, writers: 0 };
    let size = 0;

    const changed = (): void => [waiters, polling].forEach((queue) => scheduler.wake(queue));
    const isEmpty = (): boolean => size === 0 && ends.writers > 0;
    const isFull = (wanted = WHOLE_WRITE): boolean => size + wanted > CAPACITY && ends.readers > 0;
    const counter = (end: keyof typeof ends) => (change: number) => {
      ends[end] += change;
      if (ends.readers + ends.writers === 0) pipes--;
      changed();
    };

    function* read(process: Process, buffer: number, length: number): KernelTask<number> {
      while (length > 0 && isEmpty()) yield* signals.sleep(process, waiters);
      const bytes = contents.slice(0, Math.min(size, length));
      contents.copyWithin(0, bytes.length, size);
      size -= bytes.length;
      changed();
      yield* userMemory.write(process, buffer, bytes);
      return bytes.length;
    }

    function* write(process: Process, buffer: number, length: number): KernelTask<number> {
      let done = 0;
      try {
        while (done < length) {
          const count = Math.min(length - done, WHOLE_WRITE);
          const bytes = yield* readBytes(userMemory, process, buffer + done, count);
          if (writer.nonblocking && isFull(count)) fail('EAGAIN');
          while (isFull(count)) yield* signals.sleep(process, waiters);
          if (ends.readers === 0) signals.send(process, SIGNALS.SIGPIPE);
          if (ends.readers === 0) fail('EPIPE');
          contents.set(bytes, size);
          size += count;
          done += count;
          changed();
        }
      } catch (thrown) {
        if (done === 0 || !(thrown instanceof Failure)) throw thrown;
      }
      return done;
    }

    const both = { kind: 'pipe', nonblocking } as const;
    const writer: Stream = { ...both, write, blocked: isFull, count: counter('writers') };
    return [{ ...both, read, blocked: isEmpty, count: counter('readers') }, writer];
  }

  /** The two descriptors that a new pipe will have. */
  function freePair(process: Process): number[] {
    if (pipes >= MOST_PIPES) fail('ENFILE');
    const first = table.free(process);
    return [first, table.free(process, first + 1)];
  }

  function open(process: Process, pair: number[], flags: number): void {
    pipes++;
    const ends = createPipe((flags & Open.nonblocking) !== 0);
    ends.forEach((end, index) => table.add(process, end, pair[index]));
  }

  function readiness(process: Process, descriptor: number, wanted: number): number {
    if (descriptor < 0) return 0;
    const open = table.find(process, descriptor);
    if (!open) return Poll.invalid;
    if (isFile(open)) return wanted & (Poll.in | Poll.out);
    return open.blocked?.()
      ? 0
      : wanted & ((open.read ? Poll.in : 0) | (open.write ? Poll.out : 0));
  }

  return {
    /** On MIPS, this call has two results. */
    pipe(process) {
      const pair = freePair(process);
      open(process, pair, 0);
      hardware.cpu.registers[Reg.v1] = pair[1];
      return pair[0];
    },

    *pipe2(process, address, flags) {
      const pair = freePair(process);
      yield* userMemory.write(process, address, struct(...pair));
      open(process, pair, flags);
    },

    *poll(process, address, count, milliseconds) {
      if (count < 0 || count > MOST_DESCRIPTORS) fail('EINVAL');
      const fields = yield* readStruct(userMemory, process, address, 2 * count);
      const deadline = milliseconds < 0 ? Infinity : clocks.after(milliseconds / 1000);
      let ready = 0;
      do {
        for (let index = 0; index < fields.length; index += 2) {
          const wanted = fields[index + 1] & 0xffff;
          const found = readiness(process, fields[index], wanted);
          fields[index + 1] = (found << 16) | wanted;
          if (found) ready++;
        }
      } while (ready === 0 && (yield* signals.sleepUntil(process, deadline, polling)));
      yield* userMemory.write(process, address, struct(...fields));
      return ready;
    },
  };
}
