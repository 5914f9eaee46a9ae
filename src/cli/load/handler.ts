import { MAX_SOURCE_BYTES } from '../../assembler/limits.js';
import type { TlbHandler } from '../../isa/tlb-handler.js';
import { readInput } from '../host/files.js';
import type { ProgramOptions } from '../options/program.js';

export interface LoadedHandler {
  readonly handler: TlbHandler;
  /** Every host file that was read. */
  readonly inputs: string[];
}

/** Assembles a TLB handler, and prints any warnings. `-D`, `--entry` and `--dialect` are not about it. */
export async function loadHandler(
  path: string,
  options: ProgramOptions & { readonly pageSize?: number },
): Promise<LoadedHandler> {
  const source = { name: path, text: readInput(path, MAX_SOURCE_BYTES) };
  const { assembleHandler } = await import('../../assembler/handler.js');
  const { formatDiagnostic } = await import('../../assembler/diagnostics.js');
  const { hostIncludes } = await import('./includes.js');
  const inputs = [path];
  const handler = assembleHandler(source, {
    delaySlots: options.delaySlots,
    pageSize: options.pageSize,
    include: options.include ?? hostIncludes([source], options.includeDirs ?? [], inputs),
    onWarning: (warning) => process.stderr.write(`${formatDiagnostic(warning)}\n`),
  });
  return { handler, inputs };
}
