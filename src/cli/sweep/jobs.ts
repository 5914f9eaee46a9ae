/** From a sweep's command line to a job for each of its points. */
import {
  chosen,
  constantDimension,
  copiesDimension,
  type Dimension,
  memoryDimension,
  type Point,
  presetDimension,
  settingDimension,
} from '../../analysis/sweep/plan.js';
import { isPluginPath, type Layer, resolveLayers } from '../../system/settings/resolve.js';
import { loadMachine, type LoadedMachine } from '../load/machine.js';
import { refuseMemoryWithFrames, settingsLayers } from '../load/settings.js';
import type { MachineFlags } from '../options/machine.js';
import { checkPolicies } from '../load/plugins.js';
import { SHORT_FORMS, type ShortForm } from '../options/settings.js';
import type { Job } from './sweep-worker.js';

/** How many assembled programs are kept, each for one choice of constants. */
const KEPT_PROGRAMS = 64;

const NO_SETTINGS = Object.fromEntries(
  ['preset', 'memory', 'config', 'set', ...Object.keys(SHORT_FORMS)].map((flag) => [
    flag,
    undefined,
  ]),
);

/** Outermost first. Those that need the program assembled again change least often. */
export function dimensionsOf(flags: MachineFlags): Dimension[] {
  refuseMemoryWithFrames(flags);
  const settings = (flags.set ?? []).map(([key, list]) => settingDimension(key, list, '--set'));
  for (const [name, { flag, key }] of Object.entries(SHORT_FORMS)) {
    const list = flags[name as ShortForm];
    if (list !== undefined) settings.push(settingDimension(key, String(list), flag.split(' ')[0]));
  }
  return [
    ...Object.entries(flags.define ?? {}).map(([name, list]) => constantDimension(name, list)),
    ...(flags.preset === undefined ? [] : [presetDimension(flags.preset)]),
    ...(flags.copies === undefined ? [] : [copiesDimension(flags.copies)]),
    ...(flags.memory === undefined ? [] : [memoryDimension(flags.memory)]),
    // As in `run`, the last value given for a setting is the one that counts.
    ...new Map(settings.map((dimension) => [dimension.name, dimension])).values(),
  ];
}

export class SweepJobs {
  private readonly programs = new Map<string, Promise<LoadedMachine>>();
  private fileLayers: Layer[] = [];

  constructor(
    private readonly files: readonly string[],
    private readonly flags: MachineFlags,
    private readonly dimensions: readonly Dimension[],
  ) {}

  /** Reads what all runs share, so that a fault in it stops the sweep. Returns the files read. */
  async prepare(points: readonly Point[]): Promise<string[]> {
    const { config, policy, timeout } = this.flags;
    this.fileLayers = await settingsLayers({ config });
    const policies = policy === undefined ? undefined : this.dimensions.find(isPolicy);
    const labels = (policies?.choices ?? []).map(({ label }) => label);
    const plugins = await checkPolicies(labels, timeout);
    const inputs = await this.programInputs(points);
    return [...inputs, ...plugins, ...(config === undefined ? [] : [config])];
  }

  async jobAt(point: Point): Promise<Job> {
    const { flags } = this;
    const { image, options } = await this.programAt(point);
    const { spawn, priorities, check, engine, handler, args, env } = options;
    const settings = resolveLayers([
      { origin: '--preset', settings: this.chosen(point, 'preset') },
      ...this.fileLayers,
      { origin: '', settings: this.chosen(point, 'setting'), ...this.chosen(point, 'memory') },
    ]);
    const copies = Number(this.chosen(point, 'copies').copies ?? 1);
    return {
      image,
      settings,
      options: { args, env, copies, spawn, priorities, check, engine, handler },
      policy:
        flags.policy !== undefined && isPluginPath(settings.policy) ? settings.policy : undefined,
      tracking: flags.tracking,
      folder: flags.files,
      sysroot: flags.sysroot,
    };
  }

  private chosen(point: Point, kind: Dimension['kind']): Record<string, string> {
    return chosen(this.dimensions, point, kind, 'label');
  }

  /** A program may assemble with some constants and not with others. One success is enough. */
  private async programInputs(points: readonly Point[]): Promise<readonly string[]> {
    let firstError: unknown;
    for (const point of points) {
      try {
        return (await this.programAt(point)).inputs;
      } catch (error) {
        firstError ??= error;
      }
    }
    if (points.length > 0) throw firstError;
    return this.files;
  }

  private programAt(point: Point): Promise<LoadedMachine> {
    const define = this.chosen(point, 'constant');
    // A tracking scheme or a handler brings its own MMU, which `loadMachine` checks against the chosen one.
    const bringsMmu = (this.flags.tracking ?? this.flags.handler) !== undefined;
    const mmu = bringsMmu ? this.chosen(point, 'setting').mmu : undefined;
    const key = JSON.stringify([define, mmu]);
    const flags = { ...this.flags, ...NO_SETTINGS, copies: undefined, define, mmu };
    const program = this.programs.get(key) ?? loadMachine(this.files, flags, { anyPageSize: true });
    this.programs.set(key, program);
    const [oldest] = this.programs.keys();
    if (this.programs.size > KEPT_PROGRAMS) this.programs.delete(oldest);
    return program;
  }
}

function isPolicy({ kind, name }: Dimension): boolean {
  return kind === 'setting' && name === 'policy';
}
