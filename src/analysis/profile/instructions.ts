import type { Image } from '../../isa/image.js';
import type { SystemEvent } from '../../kernel/ground/events.js';
import type { BulkListener, Reference, Stretch } from '../../instruments/references.js';
import type { CodeSegment } from '../../machine/cpu.js';
import type { Library } from '../../kernel/records/program.js';
import { invariant } from '../../support/errors.js';
import type { System } from '../../system/system.js';
import { LoggedCosts } from './logged-costs.js';

export interface Cost {
  executed: number;
  /** Of every kind, traps that only emulate a bit included. */
  faults: number;

  /** From its fetch to the next: its traps and sleep, but not the time that it was pre-empted. */
  cycles: number;
}

export function noCost(): Cost {
  return { executed: 0, faults: 0, cycles: 0 };
}

interface Position {
  readonly costs: Map<number, Cost>;
  /** The instruction that the process is at, and since when. */
  cost: Cost;
  since: number;
  onHold: boolean;
}

/** What each instruction of each program cost. */
export class InstructionProfile implements BulkListener {
  /** By program, then by address. */
  readonly costs = new Map<Image, Map<number, Cost>>();
  /** A TLB handler in assembly. The lines that trapped to it have its cycles too. */
  readonly handler: { readonly image: Image; readonly costs: Map<number, Cost> } | undefined;
  private readonly positions = new Map<number, Position>();
  /** What logs have said, which `finish` adds to a program's costs. */
  private readonly logged = new Map<Map<number, Cost>, Map<CodeSegment, LoggedCosts>>();

  constructor(private readonly system: System) {
    const { handler } = system.kernel;
    if (!handler) return;
    const own = (this.handler = { image: handler.mode.image, costs: new Map<number, Cost>() });
    handler.onStep = (pc, cycles) => {
      const cost = costAt(own, pc);
      cost.executed++;
      cost.cycles += cycles;
    };
  }

  librariesOf(image: Image): readonly Library[] {
    const { all } = this.system.kernel.processes;
    return all.find(({ program }) => program.image === image)?.program.libraries ?? [];
  }

  reference({ pid, pc, access, frame, retry }: Readonly<Reference>): void {
    if (access !== 'fetch') return;
    const cost = this.moveTo(pid, pc);
    if (frame >= 0 && !retry) cost.executed++;
  }

  read({ pid, log }: Stretch): void {
    const { caches, cpu } = this.system.machine;
    const position = this.positionOf(pid);
    const segments = this.logged.get(position.costs) ?? new Map<CodeSegment, LoggedCosts>();
    const logged =
      segments.get(cpu.code) ?? new LoggedCosts(cpu.code, caches.instructions.usualLatency);
    this.logged.set(position.costs, segments.set(cpu.code, logged));
    this.charge(position, log.cycle(0));
    position.cost = costAt(position, logged.add(log));
    position.since = log.cycle(log.length - 1);
  }

  event(event: SystemEvent): void {
    const { pid, type } = event;
    if (type === 'trap') {
      this.moveTo(pid, event.pc);
    } else if (type === 'fault') {
      costAt(this.positionOf(pid), event.pc).faults++;
    } else if (type === 'run' || type === 'stop' || type === 'exit') {
      const position = this.positionOf(pid);
      this.charge(position);
      position.onHold = type === 'stop' && event.why !== 'sleep';
      if (type === 'exit') this.positions.delete(pid);
    }
  }

  finish(): void {
    for (const position of this.positions.values()) this.charge(position);
    for (const [costs, segments] of this.logged) {
      for (const logged of segments.values()) {
        logged.forEach((pc, executed, cycles) => {
          const cost = costAt({ costs }, pc);
          cost.executed += executed;
          cost.cycles += cycles;
        });
      }
    }
    this.logged.clear();
  }

  private moveTo(pid: number, pc: number): Cost {
    const position = this.positionOf(pid);
    this.charge(position);
    return (position.cost = costAt(position, pc));
  }

  private charge(position: Position, now = this.system.cycles): void {
    if (!position.onHold) position.cost.cycles += now - position.since;
    position.since = now;
  }

  private positionOf(pid: number): Position {
    const known = this.positions.get(pid);
    if (known) return known;
    const process = this.system.kernel.processes.all.findLast((each) => each.pid === pid);
    invariant(process, 'events name real processes');
    const { image } = process.program;
    const costs = this.costs.get(image) ?? new Map<number, Cost>();
    const cost = costAt({ costs }, process.pc);
    const position = { costs, cost, since: this.system.cycles, onHold: false };
    this.costs.set(image, costs);
    this.positions.set(pid, position);
    return position;
  }
}

function costAt({ costs }: Pick<Position, 'costs'>, pc: number): Cost {
  let cost = costs.get(pc >>> 0);
  if (!cost) costs.set(pc >>> 0, (cost = noCost()));
  return cost;
}
