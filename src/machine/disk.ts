import { Random } from '../support/random.js';
import type { Clock } from './clock.js';
import type { MachineConfig } from './config.js';
import { DiskQueue } from './disk-queue.js';
import type { EventQueue } from './event-queue.js';
import type { MemoryHierarchy } from './memory-hierarchy.js';
import type { PhysicalMemory } from './memory.js';
import type { Interrupt } from './timer.js';

const RANDOM_STREAM = 2;

/** A transfer between consecutive blocks and any frames. A block is one page. */
export interface DiskRequest {
  readonly direction: 'read' | 'write';
  readonly block: number;
  readonly frames: readonly number[];
  /** What the completion interrupt carries back to the kernel. */
  readonly handler: (completion: DiskCompletion) => void;
}

export interface DiskCompletion {
  /** A request that failed took its full time and moved nothing. */
  readonly failed: boolean;
  readonly submitted: number;
  readonly started: number;
  readonly finished: number;
}

/** The parts of the machine that the disk is wired to. */
export interface DiskWiring {
  readonly config: MachineConfig;
  readonly clock: Clock;
  readonly events: EventQueue;
  readonly interrupts: Interrupt[];
  readonly memory: PhysicalMemory;
  readonly caches: MemoryHierarchy;
}

interface Waiting {
  readonly request: DiskRequest;
  readonly submitted: number;
}

/**
 * A disk that serves one request at a time. A request takes the latency once, plus transfer time
 * for each block. Then DMA moves the bytes, the frames' cache lines are invalidated, and the disk
 * interrupts.
 *
 * In `elevator` order the head sweeps towards higher blocks and then starts again. A waiting
 * request that continues the one just served, in the same direction, pays no latency.
 */
export class Disk {
  reads = 0;
  writes = 0;
  blocksRead = 0;
  blocksWritten = 0;
  errors = 0;
  private readonly blocks = new Map<number, Uint8Array>();
  private readonly waiting = new DiskQueue<Waiting>();
  private active: DiskRequest | undefined = undefined;
  private readonly random: Random;
  private started = 0;
  private finishes = 0;
  private busyBefore = 0;

  constructor(private readonly machine: DiskWiring) {
    this.random = new Random(machine.config.seed, RANDOM_STREAM);
  }

  get busy(): boolean {
    return this.active !== undefined;
  }

  /** The cycles that it has spent serving requests. */
  get busyCycles(): number {
    const until = Math.min(this.machine.clock.now, this.finishes);
    return this.busyBefore + (this.active ? until - this.started : 0);
  }

  /** How many requests are being served or wait. */
  get load(): number {
    return this.active ? 1 + this.waiting.length : 0;
  }

  /** The request being served, then those that wait, in order of arrival. */
  get queue(): DiskRequest[] {
    const waiting = this.waiting.inOrderOfArrival().map(({ request }) => request);
    return this.active ? [this.active, ...waiting] : [];
  }

  submit(request: DiskRequest): void {
    if (request.direction === 'read') {
      this.reads++;
      this.blocksRead += request.frames.length;
    } else {
      this.writes++;
      this.blocksWritten += request.frames.length;
    }
    const { clock, config } = this.machine;
    const entry = { request, submitted: clock.now };
    if (this.active) this.waiting.add(entry, config.disk.order === 'elevator' ? request.block : 0);
    else this.start(entry, entry.submitted, config.disk.latency);
  }

  /** A block's bytes, reached with no request and no time: for installing files and for looking. */
  block(number: number): Uint8Array {
    let bytes = this.blocks.get(number);
    if (!bytes) this.blocks.set(number, (bytes = new Uint8Array(this.machine.config.pageSize)));
    return bytes;
  }

  /** Makes a block zeros again, which takes none of the host's memory. */
  erase(number: number): void {
    this.blocks.delete(number);
  }

  private start(entry: Waiting, cycle: number, latency: number): void {
    const { config, events } = this.machine;
    this.active = entry.request;
    this.started = cycle;
    this.finishes = cycle + latency + entry.request.frames.length * config.disk.blockCycles;
    events.schedule(this.finishes, () => this.complete(entry));
  }

  private complete({ request, submitted }: Waiting): void {
    const { config, interrupts } = this.machine;
    const { readErrorRate, writeErrorRate } = config.disk;
    const failed =
      this.random.fraction() < (request.direction === 'read' ? readErrorRate : writeErrorRate);
    if (failed) this.errors++;
    else this.transfer(request);
    const completion = { failed, submitted, started: this.started, finished: this.finishes };
    interrupts.push({ source: 'disk', handler: () => request.handler(completion) });
    this.busyBefore += this.finishes - this.started;
    this.active = undefined;
    this.startNext(request);
  }

  private transfer({ direction, block, frames }: DiskRequest): void {
    const { memory, caches } = this.machine;
    frames.forEach((frame, offset) => {
      const bytes = memory.frame(frame);
      const stored = this.blocks.get(block + offset);
      // Blocks of zeros are not kept.
      if (direction === 'write') {
        if (stored || !memory.isZero(frame)) this.block(block + offset).set(bytes);
      } else if (stored) bytes.set(stored);
      else bytes.fill(0);
      caches.invalidateFrame(frame);
    });
  }

  private startNext(previous: DiskRequest): void {
    const { order, latency } = this.machine.config.disk;
    const head = previous.block + previous.frames.length;
    const entry = this.waiting.take(order === 'elevator' ? head : 0);
    if (!entry) return;
    const { block, direction } = entry.request;
    const waited = entry.submitted <= this.finishes;
    const continues =
      order === 'elevator' && waited && block === head && direction === previous.direction;
    this.start(entry, Math.max(this.finishes, entry.submitted), continues ? 0 : latency);
  }
}
