import type { IncludeResolver } from '../../assembler/assemble.js';
import type { Image } from '../../isa/image.js';
import { splitPlugin } from '../../policies/parameters.js';
import { PagewalkError } from '../../support/errors.js';
import { fold } from '../../support/suggest.js';
import type { RunOptions } from '../../system/boot.js';
import { isPluginPath, resolveLayers } from '../../system/settings/resolve.js';
import type { Config } from '../../system/settings/table.js';
import { settingsLayers } from './settings.js';
import type { MachineFlags } from '../options/machine.js';
import { programOptionsFrom } from '../options/program.js';
import { loadHandler } from './handler.js';
import { loadProgram } from './programs.js';

/** All that a `System` is made from. */
export interface LoadedMachine {
  readonly image: Image;
  readonly options: RunOptions & { readonly settings: Config };
  /** Every host file that was read, which no output may replace. */
  readonly inputs: readonly string[];
}

/** What an expectation file or a sweep adds to a command line. */
interface Given {
  /** In place of the flags' own. */
  readonly settings?: Config;
  readonly inputs?: readonly string[];
  readonly include?: IncludeResolver;
  readonly allowsHeader?: (path: string) => boolean;
  /** In place of the first program, to try all the rest without it. */
  readonly standIn?: Image;
  /** The runs may have other page sizes than the settings. */
  readonly anyPageSize?: boolean;
}

async function loadPlugins(flags: MachineFlags): Promise<Pick<RunOptions, 'policy' | 'tracking'>> {
  const policyFile =
    flags.policy !== undefined && isPluginPath(flags.policy) ? flags.policy : undefined;
  if (policyFile === undefined && flags.tracking === undefined) return {};
  const { loadPolicy, loadTracking } = await import('./plugins.js');
  return {
    policy: policyFile === undefined ? undefined : await loadPolicy(policyFile, flags.timeout),
    tracking:
      flags.tracking === undefined ? undefined : await loadTracking(flags.tracking, flags.timeout),
  };
}

async function loadFolders(
  { files, sysroot }: MachineFlags,
  inputs: readonly string[],
): Promise<Pick<RunOptions, 'files' | 'sysroot'>> {
  if (files === undefined && sysroot === undefined) return {};
  const { HostFolder, openSysroot } = await import('../host/host-folder.js');
  return {
    files: files === undefined ? undefined : new HostFolder(files, inputs),
    sysroot: sysroot === undefined ? undefined : openSysroot(sysroot),
  };
}

/** Reads the settings, the programs and the plug-ins that a command line names. */
export async function loadMachine(
  files: readonly string[],
  flags: MachineFlags,
  given: Given = {},
): Promise<LoadedMachine> {
  const settings = given.settings ?? resolveLayers(await settingsLayers(flags));
  const { policy, tracking } = await loadPlugins(flags);
  if (tracking && flags.mmu !== undefined && settings.mmu !== tracking.mmu) {
    throw new PagewalkError(
      'usage',
      `${flags.tracking} runs on the ${tracking.mmu} MMU, not ${settings.mmu}; leave out --mmu`,
    );
  }
  const mmuGiven = flags.mmu !== undefined || flags.set?.some(([key]) => fold(key) === 'mmu');
  if (flags.handler !== undefined && mmuGiven && settings.mmu !== 'mips') {
    throw new PagewalkError(
      'usage',
      `a handler runs on the mips MMU, not ${settings.mmu}; leave out --mmu`,
    );
  }
  const programOptions = {
    ...programOptionsFrom(flags),
    include: given.include,
    allowsHeader: given.allowsHeader,
    optimize: flags.optimize,
    dynamic: flags.sysroot !== undefined,
  };
  const first = given.standIn
    ? { image: given.standIn, inputs: [...files] }
    : await loadProgram(files, programOptions);
  const asWritten = files.length === 1 && !programOptions.defines && !programOptions.entry;
  const others = new Map(asWritten ? [[files[0], first]] : []);
  const spawn: Image[] = [];
  for (const file of flags.spawn ?? []) {
    // -D and --entry are about the first program. One file named twice shares its code frames.
    const other =
      others.get(file) ??
      (await loadProgram([file], { ...programOptions, defines: undefined, entry: undefined }));
    others.set(file, other);
    spawn.push(other.image);
  }
  const pageSize = given.anyPageSize ? undefined : settings.pageSize;
  const own =
    flags.handler === undefined
      ? undefined
      : await loadHandler(flags.handler, { ...programOptions, pageSize });
  const named = [flags.config, flags.tracking, splitPlugin(flags.policy ?? '')?.path].filter(
    (path) => path !== undefined,
  );
  const inputs = [
    ...[first, ...others.values()].flatMap((program) => program.inputs),
    ...named,
    ...(own?.inputs ?? []),
    ...(given.inputs ?? []),
  ];
  const copies = flags.copies === undefined ? undefined : Number(flags.copies);
  const { priority: priorities, check, engine, arg: args, env } = flags;
  return {
    image: first.image,
    inputs,
    options: {
      settings,
      copies,
      spawn,
      priorities,
      args,
      env,
      ...(await loadFolders(flags, inputs)),
      policy,
      tracking,
      handler: own?.handler,
      check,
      engine,
    },
  };
}
