import type { Image } from '../isa/image.js';
import type { TlbHandler } from '../isa/tlb-handler.js';
import { MappedCode } from '../kernel/calls/linux/mapped-code.js';
import type { FileStore, Host, OutputStream, ReadOnlyStore } from '../kernel/ground/host.js';
import { KernelLoop } from '../kernel/loop.js';
import { Kernel } from '../kernel/kernel.js';
import { manyFutures } from '../instruments/future.js';
import { watchCallers } from '../instruments/callers.js';
import { Sharing } from '../instruments/sharing.js';
import { Shadow } from '../instruments/shadow.js';
import { HIGHEST_PRIORITY, type Process } from '../kernel/records/process.js';
import { loadProgram } from '../kernel/processes/loader.js';
import { FirstTries } from '../instruments/first-tries.js';
import { References } from '../instruments/references.js';
import { BUILT_IN_TRACKING } from '../kernel/services/tracking/built-in.js';
import type { TrackingDefinition } from '../kernel/services/tracking/tracking.js';
import { createEngine, ENGINE_NAMES, type EngineName, type EngineUse } from '../machine/engines.js';
import { Machine } from '../machine/machine.js';
import type { PolicyDefinition } from '../policies/policy.js';
import { parsePolicy } from '../policies/registry.js';
import { PagewalkError } from '../support/errors.js';
import { formatSize } from '../support/format.js';
import { kernelBlueprint, machineBlueprint } from './blueprint.js';
import { guardPolicy, guardTracking } from './plugins.js';
import { isPluginPath, resolveSettings } from './settings/resolve.js';
import type { Config, Settings } from './settings/table.js';

export interface RunOptions {
  readonly settings?: Settings;
  /** How many processes run the first program. One by default. */
  readonly copies?: number;
  /** More programs, one process each, started after those. */
  readonly spawn?: readonly Image[];
  /** From 1 to 100, by process in the order that they start. Those left out have 1. */
  readonly priorities?: readonly number[];
  /** All of standard input. Without it, a `System` asks for input as programs need it. */
  readonly input?: string | Uint8Array;
  /** The files that programs may open. None by default. */
  readonly files?: FileStore;
  /** The first program's arguments, after its name. */
  readonly args?: readonly string[];
  /** The environment of Linux programs. It is empty by default. */
  readonly env?: Readonly<Record<string, string>>;
  /** What a Linux program finds under `/`. A dynamically linked one needs its libraries there. */
  readonly sysroot?: ReadOnlyStore;
  readonly engine?: EngineName;
  /** A policy of your own, in place of `settings.policy`. */
  readonly policy?: PolicyDefinition;
  /** A tracking scheme of your own. Its MMU takes the place of `settings.mmu`. */
  readonly tracking?: TrackingDefinition;
  /** A TLB handler from `assembleHandler`. It implies the `mips` MMU. */
  readonly handler?: TlbHandler;
  /** Run a shadow model that throws at the first lost write, stale TLB entry or leak. */
  readonly check?: boolean;
  readonly onOutput?: (bytes: Uint8Array, stream: OutputStream, pid: number) => void;
  readonly onWarning?: (message: string) => void;
}

export interface Booted {
  readonly config: Config;
  readonly machine: Machine;
  readonly kernel: Kernel;
  readonly loop: KernelLoop;
  readonly engineUse: () => EngineUse;
  readonly references: References;
  readonly firstTries: FirstTries;
  readonly sharing: Sharing;
  readonly callers: ReadonlyMap<Process, number>;
}

function refuse(message: string): never {
  throw new PagewalkError('usage', message);
}

function choosePolicy(config: Config, own: PolicyDefinition | undefined): PolicyDefinition {
  if (own) return guardPolicy(own);
  if (isPluginPath(config.policy))
    refuse(
      `the policy ${config.policy} is a file of code, which settings alone never load; name it with --policy`,
    );
  return parsePolicy(config.policy);
}

/** The image of each first process, in order. */
function imagesToStart(
  image: Image,
  { copies = 1, spawn = [], priorities = [] }: RunOptions,
  config: Config,
): Image[] {
  if (!Number.isInteger(copies) || copies < 1)
    refuse('the number of copies must be a whole number, 1 or more');
  const count = copies + spawn.length;
  if (count > config.limits.processes)
    refuse(
      `${count} processes pass the limit of ${config.limits.processes}; raise limits.processes`,
    );
  if (priorities.length > count)
    refuse(`there are more priorities (${priorities.length}) than processes (${count})`);
  if (
    !priorities.every(
      (priority) => Number.isInteger(priority) && priority >= 1 && priority <= HIGHEST_PRIORITY,
    )
  ) {
    refuse(`a priority must be a whole number from 1 to ${HIGHEST_PRIORITY}`);
  }
  return [...Array.from({ length: copies }, () => image), ...spawn];
}

function handlerImage(handler: TlbHandler, { tracking }: RunOptions, { pageSize }: Config): Image {
  if (tracking) refuse('a handler and a tracking scheme both keep the bits; give only one');
  if (!handler.images) refuse('the handler must be what assembleHandler returns');
  return (
    handler.images[pageSize] ??
    refuse(`${handler.name} was not assembled for pages of ${formatSize(pageSize)}`)
  );
}

/** Builds the machine and its kernel, and readies the first processes. The MMU is chosen here, once. */
export function boot(image: Image, options: RunOptions, host: Host, freePaging = false): Booted {
  const ownScheme = options.tracking && guardTracking(options.tracking);
  const { handler, check = false } = options;
  let config = resolveSettings(options.settings);
  if (handler) config = resolveSettings({ ...config, mmu: 'mips' });
  const policy = choosePolicy(config, options.policy);
  if (ownScheme) config = { ...config, mmu: ownScheme.mmu };
  if (options.policy && !isPluginPath(config.policy)) config = { ...config, policy: policy.name };
  const starting = imagesToStart(image, options, config);
  if (policy.needsFuture && starting.length > 1)
    throw manyFutures(policy.name, `this run has ${starting.length}`);
  const { engine: wanted = 'translator' } = options;
  if (!ENGINE_NAMES.includes(wanted)) refuse(`the engine must be ${ENGINE_NAMES.join(' or ')}`);

  const images = [...new Set(starting)];
  const blueprint = kernelBlueprint(config, images, { freePaging, hasHandler: !!handler });
  const machine = new Machine(machineBlueprint(config, blueprint));
  const builtIn = BUILT_IN_TRACKING[config.mmu];
  const scheme = ownScheme ?? { ...builtIn, name: handler?.name ?? builtIn.name };
  const shadow = check ? new Shadow(ownScheme || handler ? 'data' : 'bug') : undefined;
  const kernel = new Kernel(
    machine,
    blueprint,
    host,
    policy,
    shadow?.supervise(scheme) ?? scheme,
    handler && { ...handler, machine, image: handlerImage(handler, options, config), check },
  );
  const references = new References(kernel);
  const watching = { sharing: new Sharing(kernel), callers: watchCallers(kernel) };
  shadow?.attach(kernel, references);
  kernel.lifecycle.onFork.add(() => {
    if (policy.needsFuture) throw manyFutures(policy.name, 'the program forks');
  });

  const programs = images.map((one) => loadProgram(kernel, one));
  const { args, copies = 1, env, priorities } = options;
  starting.forEach((one, index) => {
    const process = kernel.lifecycle.spawn(programs[images.indexOf(one)], priorities?.[index] ?? 1);
    kernel.linux.start(process, { args: index < copies ? args : [], env });
  });
  kernel.turns.onBoot.call();
  // A faulty scheme can put the wrong bytes under the program counter, which only the interpreter sees.
  const refills = (kernel.handler ?? kernel.refills).licence;
  const { engine, use } = createEngine(machine, ownScheme ? 'interpreter' : wanted, refills);
  const running = images.some(({ linux }) => linux) ? new MappedCode(engine, kernel) : engine;
  const trapping = kernel.handler?.secondMisses.before(running) ?? running;
  const firstTries = new FirstTries(trapping, machine, kernel.scheduler);
  const loop = new KernelLoop(kernel, firstTries);
  return { config, machine, kernel, loop, engineUse: use, references, firstTries, ...watching };
}
