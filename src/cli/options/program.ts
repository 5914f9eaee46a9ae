/** The options of every command that takes a program. Light enough to load for `--help`. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { IncludeResolver } from '../../assembler/assemble.js';
import { DIALECTS, type Dialect } from '../../isa/dialects.js';

export interface ProgramOptions {
  readonly defines?: Readonly<Record<string, string | number>>;
  readonly includeDirs?: readonly string[];
  readonly entry?: string;
  readonly delaySlots?: boolean;
  readonly dialect?: Dialect;
  readonly oneProgram?: boolean;
  /** For C: the level of `-O`, and whether to link with shared libraries. */
  readonly optimize?: string;
  readonly dynamic?: boolean;
  /** In place of the usual search of the host's folders. */
  readonly include?: IncludeResolver;
  /** For C: whether `#include` may read a file. It is asked afterwards, before anything is shown. */
  readonly allowsHeader?: (path: string) => boolean;
}

/** What commander makes of the options that `addProgramOptions` adds. */
export interface ProgramFlags {
  readonly define?: Readonly<Record<string, string>>;
  readonly includeDir?: readonly string[];
  readonly entry?: string;
  readonly delaySlots?: boolean;
  readonly dialect?: Dialect;
  /** Only `run` and `grade` have it. */
  readonly expect?: string;
}

function addDefine(text: string, earlier: ProgramFlags['define']): ProgramFlags['define'] {
  const [, name, value] = /^\s*([^=\s]+)\s*=\s*(\S.*)$/.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Write NAME=VALUE, such as -D PAGES=64.');
  return { ...earlier, [name]: value };
}

function addFolder(folder: string, earlier: readonly string[] = []): readonly string[] {
  return [...earlier, folder];
}

export function addProgramOptions(command: Command): Command {
  return command
    .option('-D, --define <NAME=VALUE>', 'override a constant in the source', addDefine)
    .option('-I, --include-dir <DIR>', 'another folder that .include may read from', addFolder)
    .option('--entry <LABEL>', 'start here instead of at __start or main')
    .option('--delay-slots', 'run the instruction after each branch, as real MIPS does')
    .addOption(
      new Option('--dialect <NAME>', 'follow that simulator where SPIM and MARS differ').choices(
        DIALECTS,
      ),
    );
}

export function programOptionsFrom(flags: ProgramFlags): ProgramOptions {
  const { define, includeDir, entry, delaySlots, dialect, expect } = flags;
  return {
    defines: define,
    includeDirs: includeDir,
    entry,
    delaySlots,
    dialect,
    oneProgram: expect !== undefined,
  };
}
