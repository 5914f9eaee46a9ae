import type { Engine } from './cpu.js';
import { Interpreter } from './interpreter.js';
import type { Machine } from './machine.js';
import { ProgramHandlerEngine } from './program-handler-engine.js';
import { Translator } from './translator/translator.js';
import { canCompile } from './translator/wasm.js';

export const ENGINE_NAMES = ['interpreter', 'translator'] as const;

export type EngineName = (typeof ENGINE_NAMES)[number];

/** The engine asked for, or the interpreter where that one cannot run. */
export function createEngine(
  machine: Machine,
  wanted: EngineName,
): { engine: Engine; name: EngineName } {
  const name = wanted === 'translator' && canCompile(machine.arena) ? wanted : 'interpreter';
  const usual = name === 'translator' ? new Translator(machine) : new Interpreter(machine);
  return { engine: new ProgramHandlerEngine(machine, usual), name };
}
