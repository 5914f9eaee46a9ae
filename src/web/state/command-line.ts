import { filesToRun, type Workspace } from '../../debugger/workspace.js';

const OWN_FLAGS = ['preset', 'frames', 'mmu', 'policy'];

function quoted(word: string): string {
  return /^[\w.,:=/%+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** The command that runs a workspace, once its files are saved. */
export function commandLineOf(workspace: Workspace): string {
  const { files, settings, defines, entry, delaySlots, copies, spawn, priorities } = workspace;
  const words = [
    ...filesToRun(files).map(({ name }) => name),
    ...Object.entries(settings).flatMap(([key, value]) =>
      OWN_FLAGS.includes(key) ? [`--${key}`, value] : ['--set', `${key}=${value}`],
    ),
    ...Object.entries(defines).flatMap((pair) => ['-D', pair.join('=')]),
    ...(entry ? ['--entry', entry] : []),
    ...(delaySlots ? ['--delay-slots'] : []),
    ...(workspace.dialect ? ['--dialect', workspace.dialect] : []),
    ...(copies === 1 ? [] : ['--copies', `${copies}`]),
    ...spawn.flatMap((name) => ['--spawn', name]),
    ...(priorities.length > 0 ? ['--priority', priorities.join()] : []),
  ];
  return `pagewalk run ${words.map(quoted).join(' ')}`;
}
