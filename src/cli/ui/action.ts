import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { tryAssemble } from '../../assembler/assemble.js';
import { MAX_SOURCE_BYTES } from '../../assembler/limits.js';
import { decodeLink, encodeLink } from '../../debugger/link.js';
import { readWorkspace, type Workspace } from '../../debugger/workspace.js';
import { isElf } from '../../isa/elf-format.js';
import { PagewalkError } from '../../support/errors.js';
import { decodeText } from '../../support/text.js';
import { isPluginPath, resolveSettings } from '../../system/settings/resolve.js';
import { SETTINGS_BY_KEY, valueAt } from '../../system/settings/table.js';
import { readInput, withFile, writeOutput } from '../host/files.js';
import { hostIncludes } from '../load/includes.js';
import { loadSettings } from '../load/settings.js';
import { packagePath } from '../host/package-path.js';
import { programOptionsFrom } from '../options/program.js';
import { serve, type Site } from './server.js';
import type { UiFlags } from './flags.js';

const PAGE = 'index.html';
/** The page looks here for the workspace to open on. */
const START_TAG = '<meta name="pagewalk-start" content="';

/** The preset, and every setting that differs from it. */
async function settingsOf(flags: UiFlags): Promise<Workspace['settings']> {
  const config = await loadSettings(flags);
  if (isPluginPath(config.policy))
    throw new PagewalkError(
      'usage',
      'the workbench loads no plug-ins; use pagewalk debug for your own policy',
    );
  const settings: Workspace['settings'] =
    flags.preset === undefined ? {} : { preset: flags.preset };
  const base = resolveSettings(settings);
  for (const [key, setting] of SETTINGS_BY_KEY) {
    const value = valueAt(config, key);
    if (value !== valueAt(base, key)) settings[key] = String(setting.write(value));
  }
  return settings;
}

/** The files that a program includes. It may have errors: the editor will show them. */
function includesOf(
  name: string,
  text: string,
  flags: UiFlags,
  inputs: string[],
): Workspace['includes'] {
  const find = hostIncludes([{ name, text }], flags.includeDir ?? [], inputs);
  const includes = new Map<string, string>();
  tryAssemble(
    { name, text },
    {
      ...programOptionsFrom(flags),
      include(wanted, from) {
        const found = find(wanted, from);
        if (found)
          includes.set(
            wanted,
            typeof found.text === 'string' ? found.text : decodeText(found.text),
          );
        return found;
      },
    },
  );
  return Object.fromEntries(includes);
}

/** The link that the page opens on, or nothing if it is to choose for itself. */
async function startLink(
  file: string | undefined,
  flags: UiFlags,
  inputs: string[],
): Promise<string> {
  const settings = await settingsOf(flags);
  const { define: defines, delaySlots, entry } = flags;
  if (file === undefined) {
    if (Object.keys(settings).length === 0 && !defines && !delaySlots && !entry) return '';
    throw new PagewalkError(
      'usage',
      'settings need a program to go with; name a FILE, or change them in the page',
    );
  }
  const bytes = readInput(file, MAX_SOURCE_BYTES);
  if (isElf(bytes))
    throw new PagewalkError(
      'usage',
      `${file} is an ELF file, and the workbench edits source; use pagewalk debug`,
    );
  const source = decodeText(bytes);
  const workspace = readWorkspace(
    { name: basename(file), source, settings, defines, delaySlots, entry },
    file,
  );
  const link = await encodeLink({
    ...workspace,
    includes: includesOf(file, source, flags, inputs),
  });
  // A workspace past the limits is refused here, and not in every student's browser.
  await decodeLink(link);
  return link;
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

export async function ui(file: string | undefined, flags: UiFlags): Promise<void> {
  const inputs = [file, flags.config].filter((path) => path !== undefined);
  const site = readSite(packagePath('dist', 'web'), await startLink(file, flags, inputs));
  if (flags.export !== undefined) return exportSite(site, flags.export, inputs);
  const { url } = await serve(site, flags.port);
  process.stdout.write(`The workbench is at ${url}\nPress Ctrl-C to stop serving it.\n`);
}
