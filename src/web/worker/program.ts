/** From a workspace to what a `System` is built from, with its plug-in in a sandbox. */
import { type Diagnostic, formatDiagnostic } from '../../assembler/assemble.js';
import { assembleWorkspace, type Built, runOptionsOf } from '../../debugger/workspace-machine.js';
import { findFile, type WorkFile, type Workspace } from '../../debugger/workspace.js';
import type { Image } from '../../isa/image.js';
import { splitPlugin } from '../../policies/parameters.js';
import type { PolicyDefinition } from '../../policies/policy.js';
import { messageOf, PagewalkError } from '../../support/errors.js';
import type { RunOptions } from '../../system/boot.js';
import { guardPolicy } from '../../system/plugins.js';
import { Sandbox } from './sandbox.js';

export function problemOf(thrown: unknown): string {
  if (thrown instanceof PagewalkError) return thrown.message;
  if (thrown instanceof RangeError && /alloc|buffer/i.test(thrown.message))
    return 'the browser cannot spare the memory for this machine; use fewer frames';
  return `internal error, which is a bug in pagewalk: ${messageOf(thrown)}`;
}

/** The policy that a label such as `./mine.ts:tau=5` names. Nothing for a built-in one. */
export function pluginNamed(
  label: string,
  files: readonly WorkFile[],
): PolicyDefinition | undefined {
  const plugin = splitPlugin(label);
  if (!plugin) return undefined;
  const policies = files.filter(({ role }) => role === 'policy');
  const file: WorkFile | undefined = policies[findFile(policies, plugin.path)];
  if (!file)
    throw new PagewalkError(
      'usage',
      `the policy ${plugin.path} is not among the files here; add it, or choose another`,
    );
  if (file.held)
    throw new PagewalkError('usage', `${file.name} came in a link, and waits until you allow it`);
  return guardPolicy(new Sandbox().load(file.name, file.text), file.name, plugin.settings);
}

export function optionsOf(workspace: Workspace, { handler }: Built): RunOptions {
  const policy = pluginNamed(workspace.settings.policy ?? '', workspace.files);
  return { ...runOptionsOf(workspace), policy, handler };
}

export function firstError(diagnostics: readonly Diagnostic[]): string {
  return formatDiagnostic(
    diagnostics.find(({ severity }) => severity === 'error') ?? diagnostics[0],
  );
}

/** Throws the first error in the source. */
export function build(workspace: Workspace): [Image, RunOptions] {
  const built = assembleWorkspace(workspace);
  if (built.image) return [built.image, optionsOf(workspace, built)];
  throw new PagewalkError('data', firstError(built.diagnostics));
}
