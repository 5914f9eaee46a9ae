/** A workspace as a program and a machine. It reaches nothing outside itself but the examples. */
import { assemble, type Assembly, tryAssemble } from '../assembler/assemble.js';
import { readElf } from '../isa/elf-read.js';
import type { Image } from '../isa/image.js';
import type { FileStore } from '../kernel/ground/host.js';
import { PagewalkError } from '../support/errors.js';
import type { RunOptions } from '../system/boot.js';
import { EXAMPLES } from '../system/examples.js';
import { filesToRun, findFile, fromBase64, type Workspace } from './workspace.js';

/** The program, or what is wrong in its source. Throws a `PagewalkError` for a bad executable. */
export function assembleWorkspace(workspace: Workspace): Pick<Assembly, 'image' | 'diagnostics'> {
  const { files, defines, entry, delaySlots, dialect } = workspace;
  const sources = filesToRun(files);
  if (sources.at(0)?.role === 'executable')
    return { image: readElf(fromBase64(sources[0].text), sources[0].name), diagnostics: [] };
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
  const { settings, copies, spawn, priorities, delaySlots } = workspace;
  // A program named twice shares its code frames.
  const images = new Map([...new Set(spawn)].map((name) => [name, exampleImage(name, delaySlots)]));
  return {
    settings,
    copies,
    priorities,
    spawn: spawn.flatMap((name) => images.get(name) ?? []),
    files: scratchFolder(),
  };
}
