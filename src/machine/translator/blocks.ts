/** Finds the code to translate together: all that a hot instruction leads to, nearest first. */
import { Reg } from '../../isa/registers.js';
import type { CodeSegment } from '../cpu.js';
import type { Operation } from './meaning.js';
import { operationOf } from './operations.js';

/** Straight code, which control enters only at the top. Only its last operation can transfer. */
export interface Block {
  readonly address: number;
  /** Whether a jump through a register is likely to lead here. */
  readonly isReturnPoint: boolean;
  /** An undefined one is for the interpreter, and is the last. */
  readonly operations: (Operation | undefined)[];
}

export function operationAt(code: CodeSegment, address: number): Operation | undefined {
  const bits = code.words?.[(address - code.start) / 4];
  return bits === undefined ? undefined : operationOf(bits, address, code);
}

/** The address after the branch at `address`, and after its delay slot. */
export function following(code: CodeSegment, address: number): number {
  return address + (code.delaySlots ? 8 : 4);
}

/**
 * The blocks that `entry` leads to, in address order, with at most `most` instructions. With
 * `atRetries`, a block also starts wherever a load or a store would restart after an exception.
 */
export function findBlocks(
  code: CodeSegment,
  entry: number,
  most: number,
  atRetries: boolean,
): Block[] {
  const found = new Map<number, Operation | undefined>();
  const starts = new Set([entry]);
  const returnPoints = new Set([entry]);
  // A set's iterator goes on to what is added meanwhile, so this search is breadth first.
  for (const start of starts) {
    for (let at = start; !found.has(at) && found.size < most; at += 4) {
      if (at < code.start || at >= code.end) break;
      const operation = operationAt(code, at);
      found.set(at, operation);
      if (operation === undefined) break;
      if (operation.kind !== 'transfer') continue;
      const { condition, target, link } = operation;
      if (typeof target === 'number') starts.add(target);
      if (condition !== undefined || link !== Reg.zero) starts.add(following(code, at));
      if (link !== Reg.zero) returnPoints.add(following(code, at));
      break;
    }
  }

  const blocks: Block[] = [];
  for (const address of [...found.keys()].sort((a, b) => a - b)) {
    if (starts.has(address) || (atRetries && mayRetry(code, address)))
      blocks.push({ address, isReturnPoint: returnPoints.has(address), operations: [] });
    blocks[blocks.length - 1].operations.push(found.get(address));
  }
  return blocks;
}

function mayRetry(code: CodeSegment, address: number): boolean {
  const hasSlot = code.delaySlots && operationAt(code, address)?.kind === 'transfer';
  const kind = operationAt(code, hasSlot ? address + 4 : address)?.kind;
  return kind === 'load' || kind === 'store';
}
