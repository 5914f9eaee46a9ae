import type { FileStore } from '../kernel/ground/host.js';
import type { RunOptions } from '../system/boot.js';

type Outcome<T> = { readonly value: T } | { readonly thrown: unknown };

/** Does `action` the first time that `key` is asked for, and afterwards repeats its outcome. */
function once<Key, T>(outcomes: Map<Key, Outcome<T>>, key: Key, action: () => T): T {
  let outcome = outcomes.get(key);
  if (!outcome) {
    try {
      outcome = { value: action() };
    } catch (thrown) {
      outcome = { thrown };
    }
    outcomes.set(key, outcome);
  }
  if ('thrown' in outcome) throw outcome.thrown;
  return outcome.value;
}

/**
 * All that has passed between a program and the world. Every replay is given the same input and
 * finds files as they first were. Only what goes beyond all earlier runs reaches the world.
 */
export class Recording {
  /** Standard input, in the pieces that it came in. */
  readonly input: Uint8Array[] = [];
  inputEnded = false;
  private printed = 0;
  private warned = 0;
  private readonly names = new Map<string, Outcome<string | undefined>>();
  private readonly reads = new Map<string, Outcome<Uint8Array | undefined>>();
  private readonly lists = new Map<string, Outcome<readonly string[] | undefined>>();
  private readonly writes = new Map<number, Outcome<void>>();

  constructor(private readonly options: RunOptions) {
    if (options.input === undefined) return;
    this.addInput(options.input);
    this.inputEnded = true;
  }

  addInput(input: string | Uint8Array): void {
    this.input.push(typeof input === 'string' ? new TextEncoder().encode(input) : input);
  }

  /** The options for one more run from the start. */
  replayOptions(): RunOptions {
    const { options } = this;
    let printed = 0;
    let warned = 0;
    return {
      ...options,
      input: undefined,
      files: options.files && this.replayFiles(options.files),
      onOutput: (bytes, stream, pid) => {
        if (++printed <= this.printed) return;
        this.printed = printed;
        options.onOutput?.(bytes, stream, pid);
      },
      onWarning: (message) => {
        if (++warned <= this.warned) return;
        this.warned = warned;
        options.onWarning?.(message);
      },
    };
  }

  private replayFiles(files: FileStore): FileStore {
    let written = 0;
    const change = (action: () => void): void => once(this.writes, written++, action);
    return {
      resolve: (name) => once(this.names, name, () => files.resolve(name)),
      read: (name, limit) => once(this.reads, name, () => files.read(name, limit)),
      list: (name) => once(this.lists, name, () => files.list?.(name)),
      write: (name, bytes) => change(() => files.write(name, bytes)),
      makeFolder: files.makeFolder && ((name) => change(() => files.makeFolder?.(name))),
      remove: files.remove && ((name) => change(() => files.remove?.(name))),
    };
  }
}
