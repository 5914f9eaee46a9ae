/** A workspace as a program and a machine. It reaches nothing outside itself but the examples. */
import { assemble, type Diagnostic, tryAssemble } from '../assembler/assemble.js';
import { AssemblyError, programError } from '../assembler/diagnostics.js';
import { assembleHandler } from '../assembler/handler.js';
import { readElf } from '../isa/elf-read.js';
import type { Image } from '../isa/image.js';
import type { TlbHandler } from '../isa/tlb-handler.js';
import type { FileStore } from '../kernel/ground/host.js';
import { PagewalkError } from '../support/errors.js';
import type { RunOptions } from '../system/boot.js';
import { EXAMPLES } from '../system/examples.js';
import { resolveSettings } from '../system/settings/resolve.js';
import {
  filesToRun,
  findFile,
  fromBase64,
  handlerOf,
  type WorkFile,
  type Workspace,
} from './workspace.js';

export interface Built {
  /** Missing if the program or its handler has an error. */
  readonly image?: Image;
  readonly handler?: TlbHandler;
  readonly diagnostics: readonly Diagnostic[];
}

/** An executable, with the lines of those of its sources that are among `files`. */
function readExecutable({ name, text }: WorkFile, files: readonly WorkFile[]): Built {
  const given = files.filter(({ role }) => role !== 'executable');
  const warnings: string[] = [];
  const image = readElf(fromBase64(text), name, {
    findSource: (path) => given[findFile(given, path.name)]?.text,
    warn: (message) => void warnings.push(message),
  });
  if (image.linux?.interpreter !== undefined)
    throw new PagewalkError(
      'data',
      `${name} needs shared libraries, which the page has none of; link it with -static`,
    );
  const [main] = image.sources;
  if (!main && given.some(({ role }) => role === 'c'))
    warnings.push(`${name} has no table of source lines; compile it with -g`);
  if (main && findFile(given, main.name) < 0)
    warnings.push(`add ${main.name} with + to follow the program in its source`);
  const diagnostics = warnings.map((message): Diagnostic => ({
    ...programError(name, message),
    severity: 'warning',
  }));
  return { image, diagnostics };
}

function buildProgram(workspace: Workspace): Built {
  const { files, defines, entry, delaySlots, dialect } = workspace;
  const sources = filesToRun(files);
  if (sources.at(0)?.role === 'executable') return readExecutable(sources[0], files);
  if (sources.length === 0)
    throw new PagewalkError(
      'data',
      files.some(({ role }) => role === 'c')
        ? 'the page cannot compile C; compile it with -g, and open the executable with its source'
        : 'there is no assembly source to run; add a file',
    );
  return tryAssemble(sources, {
    defines,
    delaySlots,
    dialect,
    entry: entry || undefined,
    include: (wanted) => files[findFile(files, wanted)],
  });
}

/** The program and its handler, or what is wrong in them. Throws a `PagewalkError` for a bad executable. */
export function assembleWorkspace(workspace: Workspace): Built {
  const { image, diagnostics } = buildProgram(workspace);
  const source = handlerOf(workspace);
  if (!source) return { image, diagnostics };
  const { files, settings, delaySlots } = workspace;
  const all = [...diagnostics];
  try {
    const handler = assembleHandler(source, {
      delaySlots,
      pageSize: resolveSettings(settings).pageSize,
      include: (wanted) => files[findFile(files, wanted)],
      onWarning: (warning) => void all.push(warning),
    });
    return { image, handler, diagnostics: all };
  } catch (thrown) {
    if (!(thrown instanceof AssemblyError)) throw thrown;
    return { diagnostics: [...diagnostics, ...thrown.diagnostics] };
  }
}

/** A folder that starts empty and lasts for one run. */
function scratchFolder(): FileStore {
  const files = new Map<string, Uint8Array>();
  return {
    resolve: (name) => name.replace(/^\.\//, '') || undefined,
    read: (name) => files.get(name),
    write: (name, bytes) => void files.set(name, bytes),
  };
}

function exampleImage(name: string, delaySlots: boolean): Image {
  const example = EXAMPLES.find((each) => each.name === name);
  if (example) return assemble({ name, text: example.source }, { delaySlots });
  throw new PagewalkError('usage', `there is no example called ${name} to run beside this program`);
}

export function runOptionsOf(workspace: Workspace): RunOptions {
  const { settings, copies, spawn, priorities, delaySlots, args, env = [] } = workspace;
  // A program named twice shares its code frames.
  const images = new Map([...new Set(spawn)].map((name) => [name, exampleImage(name, delaySlots)]));
  return {
    settings,
    copies,
    priorities,
    args,
    env: Object.fromEntries(env.map((pair) => [...pair.split(/=(.*)/s), ''])),
    spawn: spawn.flatMap((name) => images.get(name) ?? []),
    files: scratchFolder(),
  };
}
