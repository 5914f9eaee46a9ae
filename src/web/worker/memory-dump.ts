/** A window on a process's memory, wherever its pages are. */
import type { Sight } from '../../debugger/final-states.js';
import { peekWord } from '../../debugger/inspect/memory.js';
import { regionTable } from '../../debugger/inspect/tables.js';
import { evaluate } from '../../debugger/terminal/expressions.js';
import { PagewalkError } from '../../support/errors.js';
import { hex } from '../../support/format.js';

const WORDS = 256;
const ROW_BYTES = 16;

export interface MemoryDump {
  readonly start: number;
  /** Undefined outside every region. */
  readonly words: readonly (number | undefined)[];
  /** Places to go to, each by a name and what to type for it. */
  readonly landmarks: readonly (readonly [name: string, address: string])[];
  readonly problem?: string;
}

/** A typed address, or why it is none. Neither if nothing is typed. */
export function typedAddress(
  { kernel, process }: Sight,
  typed = '',
): { address?: number; problem?: string } {
  try {
    return typed.trim() ? { address: evaluate(kernel, process, typed) } : {};
  } catch (thrown) {
    if (thrown instanceof PagewalkError) return { problem: thrown.message };
    throw thrown;
  }
}

export function memoryDump(sight: Sight, typed?: string): MemoryDump {
  const { kernel, process } = sight;
  const { entry, segments } = process.program.image;
  const data = segments.find(({ writable }) => writable)?.address;
  const heap = regionTable(process, { first: 0, count: 64 }).rows.find((row) => row[2] === 'heap');
  const landmarks: [string, string][] = [];
  if (data !== undefined) landmarks.push(['data', hex(data)]);
  if (heap) landmarks.push(['heap', heap[0]]);
  landmarks.push(['stack', '$sp'], ['code', hex(entry)]);
  const { address = typedAddress(sight, landmarks[0][1]).address ?? 0, problem } = typedAddress(
    sight,
    typed,
  );
  const start = address - (address % ROW_BYTES);
  const words = Array.from({ length: Math.min(WORDS, (2 ** 32 - start) / 4) }, (_, i) =>
    peekWord(kernel, process, start + 4 * i),
  );
  return { start, words, landmarks, problem };
}
