import type { Engine } from './cpu.js';
import { Interpreter } from './interpreter.js';
import type { Machine } from './machine.js';
import { Translator } from './translator/translator.js';
import { canCompile } from './translator/wasm.js';

export const ENGINE_NAMES = ['interpreter', 'translator'] as const;

export type EngineName = (typeof ENGINE_NAMES)[number];

/** The engine asked for, or the interpreter where that one cannot run. */
export function createEngine(
  machine: Machine,
  wanted: EngineName,
): { engine: Engine; name: EngineName } {
  if (wanted === 'translator' && canCompile(machine.arena))
    return { engine: new Translator(machine), name: wanted };
  return { engine: new Interpreter(machine), name: 'interpreter' };
}
