import type { Engine } from './cpu.js';
import { Interpreter } from './interpreter.js';
import type { Machine } from './machine.js';
import { ProgramHandlerEngine } from './program-handler-engine.js';
import { canCompile } from './translator/module.js';
import { hasModestCosts, type RefillLicence } from './translator/runtime.js';
import { Translator } from './translator/translator.js';

export const ENGINE_NAMES = ['interpreter', 'translator'] as const;

export type EngineName = (typeof ENGINE_NAMES)[number];

/** What has run a machine's instructions so far. */
export interface EngineUse {
  /** The translator, unless most instructions came while it could not be used. */
  readonly engine: EngineName;
  /** The instructions that ran as translated code. The rest were interpreted. */
  readonly translatedInstructions: number;
}

/** The engine asked for, or the interpreter where that one cannot run. */
export function createEngine(
  machine: Machine,
  wanted: EngineName,
  refills?: RefillLicence,
): { engine: Engine; use: () => EngineUse } {
  const translates =
    wanted === 'translator' && hasModestCosts(machine, refills) && canCompile(machine.arena);
  const translator = translates ? new Translator(machine, refills) : undefined;
  const use = (): EngineUse => ({
    engine:
      translator && 2 * translator.barredInstructions <= machine.cpu.instructions
        ? 'translator'
        : 'interpreter',
    translatedInstructions: translator?.translatedInstructions ?? 0,
  });
  return {
    engine: new ProgramHandlerEngine(machine, translator ?? new Interpreter(machine)),

    use,
  };
}
