/** Time, all of which is simulated, and what a process has used. */
import type { KernelConfig } from '../../ground/config.js';
import type { Hardware } from '../../ground/hardware.js';
import type { Statistics } from '../../ground/statistics.js';
import { type KernelTask, WaitQueue } from '../../ground/task.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { Process } from '../../records/process.js';
import type { Scheduler } from '../../services/scheduler.js';
import {
  fail,
  joined,
  type LinuxFamily,
  type LinuxHandler,
  PerProcess,
  readStruct,
  struct,
  wide,
  zeros,
} from './abi.js';
import { Interruption, type Signals } from './signals.js';

/** Every run starts at midnight on the first day of 2000, in seconds since 1970. */
export const EPOCH = 946_684_800;

const DATE_CLOCKS = [0, 5];
const CPU_CLOCKS = [2, 3];
const LAST_CLOCK = 7;
const ABSOLUTE = 1;
const CHILDREN = -1;
const TICKS_PER_SECOND = 100;
const NANOSECONDS = 1e9;
const MICROSECONDS = 1e6;

interface Usage {
  readonly userCycles: number;
  readonly kernelCycles: number;
  readonly peakPages: number;
  readonly minorFaults: number;
  readonly majorFaults: number;
}

const NO_USAGE: Usage = {
  userCycles: 0,
  kernelCycles: 0,
  peakPages: 0,
  minorFaults: 0,
  majorFaults: 0,
};

function sum(a: Usage, b: Usage): Usage {
  return {
    userCycles: a.userCycles + b.userCycles,
    kernelCycles: a.kernelCycles + b.kernelCycles,
    peakPages: Math.max(a.peakPages, b.peakPages),
    minorFaults: a.minorFaults + b.minorFaults,
    majorFaults: a.majorFaults + b.majorFaults,
  };
}

interface ClockParts {
  readonly config: Pick<KernelConfig, 'cyclesPerMillisecond' | 'pageSize'>;
  readonly hardware: Pick<Hardware, 'clock'>;
  readonly scheduler: Scheduler;
}

export class Clocks {
  /** What the children that each process has collected used, with their own children. */
  readonly children = new PerProcess(() => NO_USAGE);
  private readonly cyclesPerSecond: number;

  constructor(private readonly parts: ClockParts) {
    this.cyclesPerSecond = parts.config.cyclesPerMillisecond * 1000;
  }

  secondsIn(cycles: number): number {
    return cycles / this.cyclesPerSecond;
  }

  /** The cycle that is so many seconds from now. */
  after(seconds: number): number {
    return this.parts.hardware.clock.now + Math.ceil(seconds * this.cyclesPerSecond);
  }

  /** Whole seconds, and the rest in units of which a second has `perSecond`. */
  split(cycles: number, perSecond: number): [number, number] {
    const rest = cycles % this.cyclesPerSecond;
    return [
      Math.round(this.secondsIn(cycles - rest)),
      Math.floor(rest * (perSecond / this.cyclesPerSecond)),
    ];
  }

  /** As on Linux, every fault that needs no read is minor. A trap that only sets a bit is neither. */
  usageOf(process: Process): Usage {
    this.parts.scheduler.credit();
    const { cpuCycles, kernelCycles, faults, space } = process;
    return {
      userCycles: cpuCycles - kernelCycles,
      kernelCycles,
      peakPages: space.peakResident,
      minorFaults: faults.minor + faults.zeroFill + faults.copyOnWrite,
      majorFaults: faults.major,
    };
  }

  /** Adds what an ended child used to its parent's children, and returns that. */
  collect(parent: Process, child: Process): Usage {
    const usage = sum(this.usageOf(child), this.children.of(child));
    this.children.set(parent, sum(this.children.of(parent), usage));
    return usage;
  }

  /** A `struct rusage`. */
  // prettier-ignore
  encode({ userCycles, kernelCycles, peakPages, minorFaults, majorFaults }: Usage): Uint8Array {
    return struct(
      ...this.split(userCycles, MICROSECONDS), ...this.split(kernelCycles, MICROSECONDS),
      (peakPages * this.parts.config.pageSize) / 1024, 0, 0, 0, minorFaults, majorFaults, ...zeros(8),
    );
  }
}

interface Parts {
  readonly hardware: Pick<Hardware, 'clock'>;
  readonly stats: Statistics;
  readonly userMemory: UserMemory;
  readonly clocks: Clocks;
  readonly signals: Signals;
}

type Names =
  | 'time'
  | 'gettimeofday'
  | 'times'
  | 'getrusage'
  | 'nanosleep'
  | `clock_gettime${'' | '64'}`
  | `clock_${'getres' | 'nanosleep'}${'' | '_time64'}`;

/** A `struct timespec` has two fields of 32 bits, or of 64. */
function timespec([seconds, nanoseconds]: number[], isWide: boolean): Uint8Array {
  return isWide ? struct(...wide(seconds), nanoseconds, 0) : struct(seconds, nanoseconds);
}

export function clockCalls({
  clocks,
  hardware,
  signals,
  stats,
  userMemory,
}: Parts): LinuxFamily<Names> {
  function read(process: Process, clock: number, perSecond: number): [number, number] {
    if (clock < 0 || clock > LAST_CLOCK) fail('EINVAL');
    stats.looks++;
    const { userCycles, kernelCycles } = clocks.usageOf(process);
    const cycles = CPU_CLOCKS.includes(clock) ? userCycles + kernelCycles : hardware.clock.now;
    const [seconds, rest] = clocks.split(cycles, perSecond);
    return [seconds + (DATE_CLOCKS.includes(clock) ? EPOCH : 0), rest];
  }

  const getTime =
    (isWide: boolean): LinuxHandler =>
    (process, clock, address) =>
      userMemory.write(process, address, timespec(read(process, clock, NANOSECONDS), isWide));

  const getResolution = (isWide: boolean): LinuxHandler =>
    function* (process, clock, address) {
      if (clock < 0 || clock > LAST_CLOCK) fail('EINVAL');
      const [seconds, nanoseconds] = clocks.split(1, NANOSECONDS);
      if (address)
        yield* userMemory.write(process, address, timespec([seconds, nanoseconds || 1], isWide));
    };

  const sleep = (isWide: boolean): LinuxHandler =>
    function* (process, clock, flags, address, remainder): KernelTask {
      const fields = yield* readStruct(userMemory, process, address, isWide ? 4 : 2);
      const [seconds, nanoseconds] = isWide ? [joined(fields[0], fields[1]), fields[2]] : fields;
      if (seconds < 0 || nanoseconds < 0 || nanoseconds >= NANOSECONDS) fail('EINVAL');
      const from = flags & ABSOLUTE ? read(process, clock, NANOSECONDS) : [0, 0];
      const deadline = clocks.after(seconds - from[0] + (nanoseconds - from[1]) / NANOSECONDS);
      try {
        while (yield* signals.sleepUntil(process, deadline, new WaitQueue()));
      } catch (thrown) {
        const left = clocks.split(deadline - hardware.clock.now, NANOSECONDS);
        if (thrown instanceof Interruption && remainder && !(flags & ABSOLUTE))
          yield* userMemory.write(process, remainder, timespec(left, isWide));
        throw thrown;
      }
    };

  return {
    clock_gettime: getTime(false),
    clock_gettime64: getTime(true),
    clock_getres: getResolution(false),
    clock_getres_time64: getResolution(true),
    clock_nanosleep: sleep(false),
    clock_nanosleep_time64: sleep(true),
    nanosleep: (process, address, remainder) => sleep(false)(process, 0, 0, address, remainder),

    *time(process, address) {
      const [seconds] = read(process, 0, 1);
      if (address) yield* userMemory.write(process, address, struct(seconds));
      return seconds;
    },

    *gettimeofday(process, address, zone) {
      if (address)
        yield* userMemory.write(process, address, struct(...read(process, 0, MICROSECONDS)));
      if (zone) yield* userMemory.write(process, zone, struct(0, 0));
    },

    *times(process, address) {
      stats.looks++;
      const ticks = (cycles: number): number =>
        Math.floor(clocks.secondsIn(cycles) * TICKS_PER_SECOND);
      const usages = [clocks.usageOf(process), clocks.children.of(process)];
      const fields = usages.flatMap(({ userCycles, kernelCycles }) => [userCycles, kernelCycles]);
      if (address) yield* userMemory.write(process, address, struct(...fields.map(ticks)));
      return ticks(hardware.clock.now);
    },

    *getrusage(process, who, address) {
      if (who < CHILDREN || who > 1) fail('EINVAL');
      stats.looks++;
      const usage = who === CHILDREN ? clocks.children.of(process) : clocks.usageOf(process);
      yield* userMemory.write(process, address, clocks.encode(usage));
    },
  };
}
