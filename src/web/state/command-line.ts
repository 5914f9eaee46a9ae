import { filesToRun, handlerOf, type Workspace } from '../../debugger/workspace.js';

const OWN_FLAGS = ['preset', 'frames', 'mmu', 'policy'];

function quoted(word: string): string {
  return /^[\w.,:=/%+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

export function quotedWords(words: readonly string[]): string {
  return words.map(quoted).join(' ');
}

/** Words as a shell would part them, with quotes of either kind. */
export function wordsIn(text: string): string[] {
  return (text.match(/(?:'[^']*'|"[^"]*"|\\.|\S)+/g) ?? []).map((word) =>
    word.replace(/'([^']*)'|"([^"]*)"|\\(.)/g, '$1$2$3'),
  );
}

/** The command that runs a workspace, once its files are saved. */
export function commandLineOf(workspace: Workspace): string {
  const { files, settings, defines, entry, delaySlots, copies, spawn, priorities } = workspace;
  const { args = [], env = [] } = workspace;
  const handler = handlerOf(workspace);
  const words = [
    ...filesToRun(files).map(({ name }) => name),
    ...Object.entries(settings).flatMap(([key, value]) =>
      OWN_FLAGS.includes(key) ? [`--${key}`, value] : ['--set', `${key}=${value}`],
    ),
    ...(handler ? ['--handler', handler.name] : []),
    ...Object.entries(defines).flatMap((pair) => ['-D', pair.join('=')]),
    ...(entry ? ['--entry', entry] : []),
    ...(delaySlots ? ['--delay-slots'] : []),
    ...(workspace.dialect ? ['--dialect', workspace.dialect] : []),
    ...(copies === 1 ? [] : ['--copies', `${copies}`]),
    ...spawn.flatMap((name) => ['--spawn', name]),
    ...(priorities.length > 0 ? ['--priority', priorities.join()] : []),
    ...env.flatMap((pair) => ['--env', pair]),
    ...(args.length > 0 ? ['--', ...args] : []),
  ];
  return `pagewalk run ${quotedWords(words)}`;
}
