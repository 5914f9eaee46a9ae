import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { tryAssemble } from '../../assembler/assemble.js';
import { MAX_SOURCE_BYTES } from '../../assembler/limits.js';
import { KERNEL_INC_NAME } from '../../assembler/read/kernel-inc.js';
import { encodeLink } from '../../debugger/link.js';
import {
  filesToRun,
  findFile,
  readWorkFile,
  readWorkspace,
  type WorkFile,
  type Workspace,
  withHandler,
} from '../../debugger/workspace.js';
import { splitPlugin } from '../../policies/parameters.js';
import { PagewalkError } from '../../support/errors.js';
import { decodeText } from '../../support/text.js';
import { resolveSettings } from '../../system/settings/resolve.js';
import { SETTINGS_BY_KEY, valueAt } from '../../system/settings/table.js';
import { readInput, withFile, writeOutput } from '../host/files.js';
import { hostIncludes } from '../load/includes.js';
import { loadSettings } from '../load/settings.js';
import { packagePath } from '../host/package-path.js';
import { programOptionsFrom } from '../options/program.js';
import { isCSource } from '../options/words.js';
import { serve, type Site } from './server.js';
import type { UiFlags } from './flags.js';

const PAGE = 'index.html';
/** The page looks here for the workspace to open on. */
const START_TAG = '<meta name="pagewalk-start" content="';

/** The preset, and every setting that differs from it. */
async function settingsOf(flags: UiFlags): Promise<Workspace['settings']> {
  const config = await loadSettings(flags);
  const settings: Workspace['settings'] =
    flags.preset === undefined ? {} : { preset: flags.preset };
  const base = resolveSettings(settings);
  for (const [key, setting] of SETTINGS_BY_KEY) {
    const value = valueAt(config, key);
    if (value !== valueAt(base, key)) settings[key] = String(setting.write(value));
  }
  return settings;
}

function readFile(path: string): WorkFile {
  return readWorkFile(basename(path), readInput(path, MAX_SOURCE_BYTES));
}

/** The files that some sources include. They may have errors: the editor will show them. */
function includesOf(sources: readonly WorkFile[], flags: UiFlags, inputs: string[]): WorkFile[] {
  const find = hostIncludes(sources, flags.includeDir ?? [], inputs);
  const includes = new Map<string, WorkFile>();
  tryAssemble(sources, {
    ...programOptionsFrom(flags),
    include(name, from) {
      const found = find(name, from);
      // The page has its own, and the files after it must still be found.
      if (!found) return name.toLowerCase() === KERNEL_INC_NAME ? { name, text: '' } : undefined;
      const text = typeof found.text === 'string' ? found.text : decodeText(found.text);
      includes.set(name, { name, role: 'include', text, breakpoints: [] });
      return found;
    },
  });
  return [...includes.values()];
}

/** The page cannot compile, so C goes to it as an executable, with its sources and their headers. */
async function compiled(
  paths: readonly string[],
  flags: UiFlags,
  inputs: string[],
): Promise<WorkFile[]> {
  const { compile } = await import('../load/compile.js');
  const sources = paths.map((name) => ({ name, text: readInput(name, MAX_SOURCE_BYTES) }));
  const options = { ...programOptionsFrom(flags), optimize: flags.optimize };
  const { executable, headers } = compile(sources, options);
  const own = [...new Set(headers)].filter(
    (path) => /\.[ch]$/i.test(path) && !paths.includes(path),
  );
  inputs.push(...own);
  const name = basename(paths.find(isCSource) ?? '').slice(0, -'.c'.length);
  return [readWorkFile(name, executable), ...[...paths, ...own].map(readFile)];
}

/** The program's files, those that they include, its handler, and the plug-in that `--policy` names. */
async function filesOf(
  paths: readonly string[],
  flags: UiFlags,
  inputs: string[],
): Promise<WorkFile[]> {
  const plugin = splitPlugin(flags.policy ?? '')?.path;
  const pathOf = new Map(paths.map((path) => [basename(path), path]));
  let files = paths.map(readFile);
  if (paths.some(isCSource) && !files.some(({ role }) => role === 'executable'))
    files = await compiled(paths, flags, inputs);
  if (flags.handler !== undefined) {
    files.push({ ...readFile(flags.handler), role: 'handler' });
    pathOf.set(basename(flags.handler), flags.handler);
  }
  if (plugin !== undefined) files.push(readFile(plugin));
  inputs.push(...[flags.handler, plugin].filter((path) => path !== undefined));
  const twice = files.find(({ name }, i) => findFile(files, name) !== i);
  if (twice) throw new PagewalkError('usage', `two files are called ${twice.name}; rename one`);
  const includes = [filesToRun(files), files.filter(({ role }) => role === 'handler')].flatMap(
    (some) => {
      const sources = some
        .filter(({ role }) => role !== 'executable')
        .map((file) => ({ ...file, name: pathOf.get(file.name) ?? file.name }));
      return includesOf(sources, flags, inputs);
    },
  );
  const all = [...files, ...includes];
  return all.filter(({ name }, i) => all.findIndex((file) => file.name === name) === i);
}

/** The link that the page opens on, or nothing if it is to choose for itself. */
async function startLink(
  paths: readonly string[],
  flags: UiFlags,
  inputs: string[],
): Promise<string> {
  const settings = await settingsOf(flags);
  const { define: defines, delaySlots, dialect, entry, arg: args } = flags;
  const env = flags.env && Object.entries(flags.env).map((pair) => pair.join('='));
  const program = { defines, delaySlots, dialect, entry, args, env };
  if (paths.length === 0) {
    if (
      Object.keys(settings).length === 0 &&
      !flags.handler &&
      !Object.values(program).some(Boolean)
    )
      return '';
    throw new PagewalkError(
      'usage',
      'settings need a program to go with; name a FILE, or change them in the page',
    );
  }
  const files = await filesOf(paths, flags, inputs);
  // The page is published, and has no use for the folders of this computer.
  const plugin = splitPlugin(settings.policy ?? '')?.path;
  if (plugin) settings.policy = settings.policy.replace(plugin, () => `./${basename(plugin)}`);
  // The constants of C are already in its executable.
  if (files[0].role === 'executable') program.defines = undefined;
  const handler = files.findLast(({ role }) => role === 'handler');
  const start = handler ? withHandler({ files, settings }, handler.name) : { files, settings };
  return encodeLink(readWorkspace({ ...start, ...program }, paths[0]));
}

/** The built workbench in `folder`, set to open on `link`. */
export function readSite(folder: string, link: string): Site {
  if (!existsSync(join(folder, PAGE)))
    throw new PagewalkError(
      'unreadable',
      `the workbench is missing from ${folder}; run npm run build`,
    );
  const site = new Map(readdirSync(folder).map((name) => [name, readInput(join(folder, name))]));
  const page = decodeText(readInput(join(folder, PAGE))).replace(START_TAG, START_TAG + link);
  return site.set(PAGE, Buffer.from(page));
}

function exportSite(site: Site, folder: string, inputs: readonly string[]): void {
  const page = join(folder, PAGE);
  if (existsSync(page) && !decodeText(readInput(page)).includes(START_TAG))
    throw new PagewalkError('usage', `${page} is some other page; export to a folder of its own`);
  withFile('create', folder, () => mkdirSync(folder, { recursive: true }));
  for (const [name, bytes] of site) writeOutput(join(folder, name), bytes, inputs);
  process.stdout.write(
    `Wrote the workbench to ${folder}. Open ${page}, or copy the folder to a web server.\n`,
  );
}

export async function ui(paths: readonly string[], flags: UiFlags): Promise<void> {
  const inputs = [...paths, flags.config].filter((path) => path !== undefined);
  const site = readSite(packagePath('dist', 'web'), await startLink(paths, flags, inputs));
  if (flags.export !== undefined) return exportSite(site, flags.export, inputs);
  const { url } = await serve(site, flags.port);
  process.stdout.write(`The workbench is at ${url}\nPress Ctrl-C to stop serving it.\n`);
}
