/** A workspace as a program and a machine. It reaches nothing outside itself but the examples. */
import { assemble, type Assembly, tryAssemble } from '../assembler/assemble.js';
import type { Image } from '../isa/image.js';
import type { FileStore } from '../kernel/ground/host.js';
import { PagewalkError } from '../support/errors.js';
import type { RunOptions } from '../system/boot.js';
import { EXAMPLES } from '../system/examples.js';
import type { Workspace } from './workspace.js';

export function assembleWorkspace(workspace: Workspace): Assembly {
  const { name, source, includes, defines, entry, delaySlots } = workspace;
  return tryAssemble(
    { name, text: source },
    {
      defines,
      delaySlots,
      entry: entry || undefined,
      include: (wanted) =>
        Object.hasOwn(includes, wanted) ? { name: wanted, text: includes[wanted] } : undefined,
    },
  );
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
