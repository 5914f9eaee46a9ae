import type { Clock } from '../../machine/clock.js';
import type { Cpu } from '../../machine/cpu.js';
import type { Disk } from '../../machine/disk.js';
import type { ExceptionRegisters } from '../../machine/exceptions.js';
import type { MemoryHierarchy } from '../../machine/memory-hierarchy.js';
import type { PhysicalMemory } from '../../machine/memory.js';
import type { Mmu } from '../../machine/mmu.js';
import type { Interrupt, Timer } from '../../machine/timer.js';

/** All of the machine that the kernel can reach. */
export interface Hardware {
  readonly cpu: Cpu;
  readonly exception: ExceptionRegisters;
  readonly memory: PhysicalMemory;
  readonly frameBits: Uint8Array;
  readonly mmu: Mmu;
  readonly caches: Pick<MemoryHierarchy, 'invalidateFrame' | 'stream'>;
  readonly disk: Disk;
  readonly timer: Timer;
  readonly clock: Clock;
  readonly interrupts: Interrupt[];
  pollDevices(): void;
  idle(): boolean;
}
