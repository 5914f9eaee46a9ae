/** Finds the code to translate together: the warm code that a hot instruction leads to, nearest first. */
import { Reg } from '../../isa/registers.js';
import type { CodeSegment } from '../cpu.js';
import type { Computation, MemoryAccess, Operation, Transfer } from './meaning.js';
import { operationOf } from './operations.js';

export interface Step {
  readonly pc: number;
  readonly operation: Operation;
  /** A branch's delay slot. */
  readonly slot: Computation | MemoryAccess | undefined;
  /** The fixed addresses that a transfer may go on at in this function. For a call, where it returns. */
  readonly exits: readonly number[];
}

/** Code that control enters only at the top. It goes on past branches that are not taken. */
export interface Block {
  readonly address: number;
  readonly steps: readonly Step[];
}

/** What is known of a program from running it. */
export interface Survey {
  readonly code: CodeSegment;
  /** Addresses that only the interpreter may run. */
  readonly shunned: ReadonlySet<number> | undefined;
  /** Whether a branch or a jump has led here, and this is not the start of a translated block. */
  isWarm(address: number): boolean;
  isEntry(address: number): boolean;
  /** Where a jump through a register has most often led. */
  targetsOf(jump: number): number[];
}

/** The address after the branch at `address`, and after its delay slot. */
export function following(code: CodeSegment, address: number): number {
  return address + (code.delaySlots ? 8 : 4);
}

function operationAt({ code, shunned }: Survey, address: number): Operation | undefined {
  const bits = code.words?.[(address - code.start) / 4];
  return bits === undefined || shunned?.has(address) ? undefined : operationOf(bits, address, code);
}

/** A jump that links to the next instruction only learns its own address. */
export function isCall(
  code: CodeSegment,
  pc: number,
  { condition, target, link }: Transfer,
): boolean {
  return link !== Reg.zero && condition === undefined && target !== following(code, pc);
}

function exitsOf(survey: Survey, pc: number, transfer: Transfer): number[] {
  const { target, isLikely } = transfer;
  const next = following(survey.code, pc);
  if (isCall(survey.code, pc, transfer)) return [next];
  if (typeof target !== 'number') return survey.targetsOf(pc);
  return isLikely ? [target, next] : [target];
}

/** Undefined if the instruction, or its delay slot, is for the interpreter. */
function stepAt(survey: Survey, pc: number): Step | undefined {
  const operation = operationAt(survey, pc);
  if (operation?.kind !== 'transfer')
    return operation && { pc, operation, slot: undefined, exits: [] };
  const exits = exitsOf(survey, pc, operation);
  if (!survey.code.delaySlots) return { pc, operation, slot: undefined, exits };
  const slot = operationAt(survey, pc + 4);
  return slot && slot.kind !== 'transfer' ? { pc, operation, slot, exits } : undefined;
}

/** Where a block goes on after a step, if it can. */
export function nextInBlock(code: CodeSegment, { pc, operation }: Step): number | undefined {
  if (operation.kind !== 'transfer') return pc + 4;
  return operation.condition && !operation.isLikely ? following(code, pc) : undefined;
}

/** The blocks that `entry` leads to, in address order, with at most about `most` instructions. */
export function findBlocks(survey: Survey, entry: number, most: number): Block[] {
  const { code } = survey;
  const found = new Map<number, Step>();
  const starts = new Set([entry]);
  let size = 0;
  // A set's iterator goes on to what is added meanwhile, so this search is breadth first.
  for (const start of starts) {
    for (let at: number | undefined = start; at !== undefined && size < most;) {
      if (found.has(at)) starts.add(at);
      const step: Step | undefined =
        found.has(at) || survey.isEntry(at) ? undefined : stepAt(survey, at);
      if (!step) break;
      found.set(at, step);
      size += step.slot ? 2 : 1;
      at = nextInBlock(code, step);
      if (step.operation.kind !== 'transfer') continue;
      for (const exit of step.exits) if (survey.isWarm(exit)) starts.add(exit);
      if (at !== undefined && !survey.isWarm(at)) break;
    }
  }

  // A search that ended at a branch may have found the code after it by another way.
  const reached = new Set<number>();
  const stepsFrom = (address: number): Step[] => {
    const steps: Step[] = [];
    for (let step = found.get(address); step;) {
      steps.push(step);
      const next = nextInBlock(code, step) ?? address;
      step = starts.has(next) || reached.has(next) ? undefined : found.get(next);
      reached.add(next);
    }
    return steps;
  };
  return [...starts]
    .filter((address) => found.has(address))
    .sort((a, b) => a - b)
    .map((address) => ({ address, steps: stepsFrom(address) }));
}
