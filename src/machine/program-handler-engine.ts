/** Runs the code of a `ProgramHandler`, and leaves all other code to the usual engine. */
import { instructionOf } from '../isa/decode.js';
import { Cop0 } from '../isa/registers.js';
import type { Engine, Stop } from './cpu.js';
import type { Access } from './exceptions.js';
import { Interpreter, type SystemCoprocessor } from './interpreter.js';
import type { Machine } from './machine.js';
import { MemoryPort } from './memory-port.js';
import { REFUSED } from './mmu.js';
import type { ProgramHandler } from './program-handler.js';

const EXCEPTION_REGISTERS: readonly number[] = [Cop0.BadVAddr, Cop0.Status, Cop0.Cause, Cop0.EPC];

class HandlerPort extends MemoryPort {
  constructor(
    machine: Machine,
    private readonly handler: ProgramHandler,
  ) {
    super(machine);
    this.code = handler.memory;
  }

  override fetch(pc: number): number {
    const { clock, caches, exception } = this.machine;
    if (!this.handler.hasCodeAt(pc) || (pc & 3) !== 0) {
      exception.raiseAddressError(pc, 'fetch');
      return REFUSED;
    }
    clock.access += caches.instructions.usualLatency;
    return this.handler.offsetOf(pc, false);
  }

  override reach(address: number, alignment: number, access: Access): number {
    const { cpu, clock, caches, memory } = this.machine;
    const offset = address & alignment ? -1 : this.handler.offsetOf(address, access === 'store');
    this.data = offset < 0 ? memory : this.handler.memory;
    if (offset < 0) return super.reach(address, alignment, access);
    clock.access += caches.data.usualLatency;
    if (access === 'store') cpu.stores++;
    else cpu.loads++;
    return offset;
  }
}

function exceptionRegisters(handler: ProgramHandler, general: Int32Array): SystemCoprocessor {
  return {
    leave: () => handler.leave(),
    execute(word) {
      const mnemonic = instructionOf(word)?.mnemonic;
      const [rt, rd] = [(word >>> 16) & 31, (word >>> 11) & 31];
      if (mnemonic === 'rfe') handler.leave();
      else if (!EXCEPTION_REGISTERS.includes(rd)) return false;
      else if (mnemonic === 'mfc0') general[rt] = handler.registers[rd];
      else if (mnemonic === 'mtc0') handler.registers[rd] = general[rt];
      else return false;
      return true;
    },
  };
}

export class ProgramHandlerEngine implements Engine {
  private readonly interpreters = new WeakMap<ProgramHandler, Interpreter>();

  constructor(
    private readonly machine: Machine,
    private readonly usual: Engine,
  ) {}

  run(limit: number): Stop {
    const { cpu, exception } = this.machine;
    const { handler } = cpu;
    if (!handler) return this.usual.run(limit);
    while (cpu.instructions < limit) {
      const isInHandler = cpu.pc < 0;
      const stop = isInHandler ? this.interpreterOf(handler).step() : this.usual.run(limit);
      // The handler may call a function in `.text`, whose return the usual engine refuses.
      const hasReturned =
        !isInHandler &&
        stop === 'exception' &&
        exception.name === 'AdEL' &&
        handler.hasCodeAt(cpu.pc);
      if (stop !== undefined && !hasReturned) return stop;
    }
    return 'limit';
  }

  private interpreterOf(handler: ProgramHandler): Interpreter {
    const { machine, interpreters } = this;
    const interpreter =
      interpreters.get(handler) ??
      new Interpreter(
        machine,
        new HandlerPort(machine, handler),
        exceptionRegisters(handler, machine.cpu.registers),
      );
    interpreters.set(handler, interpreter);
    return interpreter;
  }
}
