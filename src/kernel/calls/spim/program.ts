/** A program's heap, its time and its end. */
import { Reg } from '../../../isa/registers.js';
import type { KernelConfig } from '../../ground/config.js';
import type { Hardware } from '../../ground/hardware.js';
import type { Statistics } from '../../ground/statistics.js';
import type { Regions } from '../../pager/regions.js';
import type { Scheduler } from '../../services/scheduler.js';
import { exitWith, FAILED, type Family } from '../call.js';

interface Parts {
  readonly config: Pick<KernelConfig, 'cyclesPerMillisecond'>;
  readonly hardware: Pick<Hardware, 'clock'>;
  readonly stats: Statistics;
  readonly scheduler: Scheduler;
  readonly regions: Regions;
}

export function programCalls(parts: Parts): Family<'sbrk' | 'time' | 'sleep' | 'exit' | 'exit2'> {
  const { config, hardware, regions, scheduler, stats } = parts;
  return {
    *sbrk({ process, a0: size }) {
      const { heapEnd } = process.space;
      const moved = yield* regions.setHeapEnd(process, heapEnd + Math.ceil(size / 4) * 4);
      return moved ? heapEnd : FAILED;
    },

    time({ registers }) {
      stats.looks++;
      const milliseconds = Math.floor(hardware.clock.now / config.cyclesPerMillisecond);
      registers[Reg.a0] = milliseconds;
      registers[Reg.a1] = milliseconds / 2 ** 32;
    },

    *sleep({ process, a0: milliseconds }) {
      if (milliseconds > 0)
        yield* scheduler.sleepFor(process, Math.round(milliseconds * config.cyclesPerMillisecond));
    },

    exit: () => exitWith(0),
    exit2: ({ a0 }) => exitWith(a0),
  };
}
