import type { Hardware } from '../ground/hardware.js';
import { Hook } from '../ground/hook.js';
import type { Process } from '../records/process.js';

/** Work that the kernel does for no process. */
export interface Background {
  /** It runs as soon as the CPU is out of the task that woke it. */
  readonly awake: boolean;
  run(): void;
}

/** Says who may have the CPU, besides being ready. */
export interface Admission {
  /** May take the CPU from a process on its way back to user mode. */
  park(process: Process): boolean;
  /** Nothing can run and the disk is idle: lets in a process that was kept out, if there is one. */
  admitAny(): boolean;
}

/** An interrupt at points of a process's own time. */
export interface InstructionAlarm {
  /** The process's instruction count at the next. */
  dueAt(process: Process): number;
  ring(process: Process): void;
}

/** The ways in which an option can get a turn on the CPU. The loop gives them. */
export class Turns {
  /** The first processes exist, and none has run. */
  readonly onBoot = new Hook();
  /** The CPU is about to wait for a device. */
  readonly onIdle = new Hook();
  background: Background | undefined = undefined;
  admission: Admission | undefined = undefined;
  alarm: InstructionAlarm | undefined = undefined;

  constructor(private readonly hardware: Pick<Hardware, 'clock' | 'timer'>) {}

  /** Does `work` in a timer interrupt, every `interval` cycles from now on. */
  every(interval: number, work: () => void): void {
    const { clock, timer } = this.hardware;
    timer.set(clock.now + interval, () => {
      work();
      this.every(interval, work);
    });
  }
}
