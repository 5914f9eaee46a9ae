/** The same programs again, on the same machine but with ample frames and paging that costs nothing. */
import type { FileStore } from '../kernel/ground/host.js';
import type { RunOptions } from './boot.js';
import { LARGEST_MEMORY } from './settings/feasibility.js';
import { type Config, MOST_FRAMES } from './settings/table.js';

/** A program that waits in a loop for time to pass runs for longer when its faults take none. */
const MOST_EXTRA_INSTRUCTIONS = 10_000_000;

/** Remembers what a run was given, so that a second can start from the same. */
export class Inputs {
  readonly console: Uint8Array[] = [];
  private readonly names = new Map<string, string | undefined>();
  private readonly contents = new Map<string, Uint8Array | undefined>();
  private readonly folders = new Map<string, readonly string[] | undefined>();
  private makesFolders = false;

  /** `files`, with a note kept of each as it first was. */
  record(files: FileStore): FileStore {
    this.makesFolders = files.makeFolder !== undefined;
    return {
      resolve: (name) => {
        const resolved = files.resolve(name);
        this.names.set(name, resolved);
        return resolved;
      },
      read: (name, limit) => {
        const bytes = files.read(name, limit);
        if (!this.contents.has(name)) this.contents.set(name, bytes);
        return bytes;
      },
      list: (name) => {
        const names = files.list?.(name);
        if (!this.folders.has(name)) this.folders.set(name, names);
        return names;
      },
      write: (name, bytes) => files.write(name, bytes),
      makeFolder: files.makeFolder?.bind(files),
      remove: files.remove?.bind(files),
    };
  }

  /** The recorded files. Writes are thrown away. */
  get files(): FileStore {
    return {
      resolve: (name) => this.names.get(name),
      read: (name) => this.contents.get(name),
      list: (name) => this.folders.get(name),
      write() {},
      remove() {},
      makeFolder: this.makesFolders ? () => {} : undefined,
    };
  }
}

/** `pages` is at least as many as the first run ever had, and `instructions` what it retired. */
export function freeRunOptions(
  options: RunOptions,
  config: Config,
  inputs: Inputs,
  { pages, instructions }: { readonly pages: number; readonly instructions: number },
): RunOptions {
  const { copies, spawn, priorities, engine, args, env, sysroot, handler } = options;
  const { pageSize, limits } = config;
  const most = 2 * instructions + MOST_EXTRA_INSTRUCTIONS;
  return {
    copies,
    spawn,
    priorities,
    engine,
    args,
    env,
    sysroot,
    handler,
    files: options.files && inputs.files,
    settings: {
      ...config,
      frames: Math.min(config.frames + pages, MOST_FRAMES, LARGEST_MEMORY / pageSize),
      policy: 'clock',
      disk: { latency: 0, transferPerKiB: 0 },
      paging: {},
      daemon: {},
      workingSet: {},
      loadControl: {},
      limits: {
        ...limits,
        instructions: Math.min(
          most,
          limits.instructions === 'none' ? 2 ** 52 : limits.instructions,
        ),
      },
    },
  };
}
