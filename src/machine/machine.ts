import { Arena, arenaSize } from './arena.js';
import { Clock } from './clock.js';
import type { MachineConfig, MmuMode } from './config.js';
import { Cpu, REGISTER_COUNT } from './cpu.js';
import { Disk } from './disk.js';
import { EventQueue } from './event-queue.js';
import { ExceptionRegisters } from './exceptions.js';
import { MemoryHierarchy } from './memory-hierarchy.js';
import { PhysicalMemory } from './memory.js';
import type { Mmu, MmuWiring } from './mmu.js';
import { SoftwareMmu } from './software-mmu.js';
import { type Interrupt, Timer } from './timer.js';
import { WalkingMmu } from './walking-mmu.js';

const MMUS: Readonly<Record<MmuMode, (wiring: MmuWiring) => Mmu>> = {
  hardware: (wiring) => new WalkingMmu(wiring, true),
  emulated: (wiring) => new WalkingMmu(wiring, false),
  mips: (wiring) => new SoftwareMmu(wiring),
};

/** The whole of the hardware, wired together. An `Engine` makes it run. */
export class Machine {
  readonly clock = new Clock();
  readonly exception = new ExceptionRegisters();
  readonly events = new EventQueue();
  /** Raised by the devices and not yet taken, oldest first. */
  readonly interrupts: Interrupt[] = [];
  readonly timer = new Timer(this.events, this.interrupts);
  readonly arena: Arena;
  readonly cpu: Cpu;
  readonly memory: PhysicalMemory;
  /** A byte for each frame, in which software keeps `FRAME_USED` and `FRAME_DIRTY`. */
  readonly frameBits: Uint8Array;
  readonly caches: MemoryHierarchy;
  readonly mmu: Mmu;
  readonly disk: Disk;

  constructor(readonly config: MachineConfig) {
    const { memorySize, pageSize, caches } = config;
    this.arena = new Arena(arenaSize(config));
    this.cpu = new Cpu(this.arena.take(Int32Array, REGISTER_COUNT));
    this.memory = new PhysicalMemory(memorySize, pageSize, this.arena);
    this.frameBits = this.arena.take(Uint8Array, Math.ceil(memorySize / pageSize));
    this.caches = new MemoryHierarchy(caches, pageSize, memorySize, this.arena);
    this.mmu = MMUS[config.mmu](this);
    this.disk = new Disk(this);
  }

  /** Lets the devices catch up with the clock, which may add to `interrupts`. */
  pollDevices(): void {
    this.events.fireDue(this.clock.now);
  }

  /** Skips to the next device event. False if there is none, and so nothing to wait for. */
  idle(): boolean {
    if (this.events.next === Infinity) return false;
    this.clock.idle += Math.max(0, this.events.next - this.clock.now);
    return true;
  }
}
