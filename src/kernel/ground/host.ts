/** A folder of files that programs may open. */
export interface FileStore {
  /**
   * One spelling for all the names of one file, or undefined if programs may not use the name.
   * The other methods are given only what this returns.
   */
  resolve(name: string): string | undefined;
  /** A file's contents, or undefined if it does not exist. Throws if it cannot be read. */
  read(name: string, limit: number): Uint8Array | undefined;
  /** Replaces a file's contents, whole or not at all. Throws if it cannot. */
  write(name: string, bytes: Uint8Array): void;
  /** The names in a folder, or undefined if it is not one. The name of the store's own is ''. */
  list?(name: string): readonly string[] | undefined;
  makeFolder?(name: string): void;
  /** Removes a file or an empty folder, if it exists. Without this, a file is emptied instead. */
  remove?(name: string): void;
}

/** A folder that programs may only read. */
export type ReadOnlyStore = Pick<FileStore, 'resolve' | 'read' | 'list'>;

export type OutputStream = 'stdout' | 'stderr';

/** The world outside the machine. */
export interface Host {
  readonly files: FileStore | undefined;
  /** What a Linux program finds under `/`: its interpreter and its libraries. */
  readonly sysroot?: ReadOnlyStore;
  /** How many frames to tell a program that there are, if not the truth. */
  readonly framesToTell?: number;
  output(pid: number, stream: OutputStream, bytes: Uint8Array): void;
  /** Something that a program got away with, but that its author should know. */
  warn(message: string): void;
  /** A program started a phase. */
  mark(name: string): void;
}
