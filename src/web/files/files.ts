/** Adding files to a workspace, and taking them away. */
import {
  findFile,
  handlerOf,
  MAX_ITEMS,
  readWorkFile,
  refuseLargeFile,
  type WorkFile,
  type Workspace,
  withHandler,
} from '../../debugger/workspace.js';
import { splitPlugin } from '../../policies/parameters.js';
import { PagewalkError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';
import type { Starter } from '../state/starters.js';
import type { Work } from '../state/work.js';

/** The page cannot compile, so an executable and its C are only read. */
export function isEditable({ role }: WorkFile): boolean {
  return role !== 'executable' && role !== 'c';
}

/** The file that `settings.policy` names, if it names one. */
export function policyFile({ settings }: Pick<Workspace, 'settings'>): string | undefined {
  return splitPlugin(settings.policy ?? '')?.path;
}

/** The files with more of them. One takes the place of its namesake, and a policy or a handler is put to use. */
export function withFiles(
  { files: old, settings }: Pick<Workspace, 'files' | 'settings'>,
  added: readonly WorkFile[],
): Pick<Workspace, 'files' | 'settings'> {
  const files = [...old];
  for (const file of added) {
    const isRival = ({ name, role }: WorkFile): boolean =>
      name === file.name || (role === 'executable' && file.role === role);
    const index = files.findIndex(isRival);
    files[index < 0 ? files.length : index] = file;
  }
  if (files.length > MAX_ITEMS)
    throw new PagewalkError('data', `the workbench holds at most ${formatCount(MAX_ITEMS)} files`);
  const policy = added.findLast(({ role }) => role === 'policy');
  const handler = added.findLast(({ role }) => role === 'handler');
  const next = { files, settings: policy ? { ...settings, policy: `./${policy.name}` } : settings };
  return handler ? withHandler(next, handler.name) : next;
}

/** The settings, less a policy whose file is not among `files`. */
export function settingsFor(
  files: readonly WorkFile[],
  workspace: Workspace,
): Workspace['settings'] {
  const path = policyFile(workspace);
  const settings = { ...workspace.settings };
  if (path !== undefined && findFile(files, path) < 0) delete settings.policy;
  return settings;
}

export function addFiles(work: Work, added: readonly WorkFile[]): void {
  const next = withFiles(work.workspace, added);
  work.supersede(next);
  work.show(Math.max(0, findFile(next.files, added[0].name)));
}

/** Adds a file under a name that is free: `more.s`, `more2.s` and so on. */
export function beginFile(work: Work, { name: usual, role, text }: Starter): void {
  let name = usual;
  for (let n = 2; findFile(work.workspace.files, name) >= 0; n++)
    name = usual.replace('.', `${n}.`);
  addFiles(work, [{ name, role, text, breakpoints: [] }]);
}

/** A handler is tried on one program after another, so it stays in use. */
export function keepingHandler(old: Workspace, next: Workspace): Workspace {
  const handler = handlerOf(old);
  if (!handler || next.files.some(({ name, role }) => role === 'handler' || name === handler.name))
    return next;
  return { ...next, ...withFiles(next, [handler]) };
}

/** Whether a file can be the first of a workspace. */
export function isProgram({ role }: WorkFile): boolean {
  return role === 'source' || role === 'executable';
}

/** Files from the user's disk, with what names a program first: an executable, or what has `main`. */
export async function readPicked(picked: readonly File[]): Promise<WorkFile[]> {
  for (const { name, size } of picked) refuseLargeFile(name, size);
  const files = await Promise.all(
    picked.map(async (file) => readWorkFile(file.name, new Uint8Array(await file.arrayBuffer()))),
  );
  const rank = (file: WorkFile): number =>
    file.role === 'executable'
      ? 0
      : !isProgram(file)
        ? 3
        : /^[ \t]*main[ \t]*:/m.test(file.text)
          ? 1
          : 2;
  return files.sort((a, b) => rank(a) - rank(b));
}
