import type { Engine } from './cpu.js';
import { Interpreter } from './interpreter.js';
import type { Machine } from './machine.js';

export const ENGINE_NAMES = ['interpreter', 'translator'] as const;

export type EngineName = (typeof ENGINE_NAMES)[number];

/** The engine asked for, or the interpreter where that one cannot run. */
export function createEngine(
  machine: Machine,
  wanted: EngineName,
): { engine: Engine; name: EngineName } {
  void wanted;
  return { engine: new Interpreter(machine), name: 'interpreter' };
}
