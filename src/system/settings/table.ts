/** Every setting: its default, its range and what it means. */
import { MMU_MODES } from '../../machine/config.js';
import {
  choice,
  count,
  flag,
  orWord,
  powerOfTwoSize,
  probability,
  rate,
  Setting,
  size,
  text,
  time,
} from './kinds.js';

export const MOST_FRAMES = 2 ** 20 - 2 ** 16;

type CacheSettings = Record<'size' | 'ways' | 'latency', Setting<number>>;

function cache(name: string, bytes: string, ways: number, latency: string): CacheSettings {
  return {
    size: size(bytes, '0B', '256MiB', `Size of the ${name} cache; 0 leaves it out.`),
    ways: count(ways, 1, 1024, 'Lines in each set.'),
    latency: time(
      latency,
      '0ns',
      '1ms',
      'What an access costs when this is the first level that holds its line.',
    ),
  };
}

function cost(cycles: number, doc: string): Setting<number> {
  return count(cycles, 0, 1e9, `Cycles ${doc}.`);
}

export const SETTINGS = {
  frames: count(
    256,
    1,
    MOST_FRAMES,
    'Frames for user pages. Page tables and pinned code have their own.',
  ),
  pageSize: powerOfTwoSize('4KiB', '1KiB', '64KiB', 'Size of a page and of a frame.'),
  mmu: choice(MMU_MODES, 'How the kernel learns use and dirty bits: hardware, emulated or mips.'),
  policy: text('clock', 'The replacement policy, with any parameters, as in nth-chance:n=2.'),
  seed: count(
    1,
    0,
    2 ** 32 - 1,
    'Seeds everything random: policy, TLB, disk errors and the random calls.',
  ),
  pinText: flag(
    false,
    'Keep code resident from the start, outside the frames and the counts of faults.',
  ),

  cpu: {
    clock: rate('1GHz', '1MHz', '100GHz', 'The clock rate. Every time is rounded to whole cycles.'),
    multiply: cost(3, 'that a multiply adds'),
    divide: cost(20, 'that a divide adds'),
    floatAdd: cost(3, 'that a floating-point sum, comparison or conversion adds'),
    floatMultiply: cost(4, 'that a floating-point multiply adds'),
    floatDivide: cost(20, 'that a floating-point divide or square root adds'),
  },
  cache: {
    lineSize: powerOfTwoSize('64B', '4B', '1KiB', 'Size of a line, at every level.'),
    l1i: cache('first-level instruction', '32KiB', 8, '1ns'),
    l1d: cache('first-level data', '32KiB', 8, '1ns'),
    l2: cache('second-level', '256KiB', 8, '4ns'),
    l3: cache('third-level', '2MiB', 16, '12ns'),
  },
  memory: {
    latency: time('100ns', '0ns', '1ms', 'What an access costs when no cache holds its line.'),
  },
  tlb: {
    entries: count(64, 1, 4096, 'Entries in the first-level TLB, which is fully associative.'),
    replacement: orWord(
      'auto',
      choice(
        ['fifo', 'lru', 'random'],
        'Which entry a miss replaces: fifo, lru or random. auto is random on mips, else fifo.',
      ),
    ),
    wired: orWord(
      'auto',
      count(8, 0, 4095, 'On mips, the entries that random writes spare. auto is one in eight.'),
    ),
    asids: flag(
      true,
      'Tag entries with address space ids. If false, every context switch flushes the TLB.',
    ),
    l2Entries: count(
      1024,
      0,
      65536,
      'Entries in the second-level TLB; 0 leaves it out. mips has none.',
    ),
    l2Ways: count(4, 1, 1024, 'Entries in each set of the second-level TLB.'),
    l2Latency: time('4ns', '0ns', '1ms', 'What a look in the second-level TLB costs, hit or miss.'),
    timedWalks: flag(
      true,
      'Loads from page tables go through the data caches and take their time.',
    ),
  },
  tracking: {
    dirtyBit: flag(
      true,
      'If false, every victim but code is written back, as if there were no dirty bit.',
    ),
    dropTlbEntry: flag(
      true,
      'Drop the TLB entry when clearing a use bit. If false, uses through it go unseen.',
    ),
  },
  disk: {
    latency: time('10ms', '0ns', '10s', 'What each request costs before its first byte.'),
    transferPerKiB: time('10us', '0ns', '1s', 'Transfer time for each KiB of a request.'),
    order: choice(
      ['fifo', 'elevator'],
      'The order that waiting requests are served in: fifo or elevator.',
    ),
    readErrorRate: probability(1, 'The chance that a read request fails.'),
    writeErrorRate: probability(
      0.99,
      'The chance that a write request fails. Writes are tried until they succeed.',
    ),
    readRetries: count(
      3,
      0,
      1000,
      'How many more times a failed read is tried before its process is killed.',
    ),
  },
  swap: {
    size: size('1GiB', '0B', '2GiB', 'Size of the swap area, up to 1,048,576 pages.'),
  },
  paging: {
    allocation: choice(
      ['global', 'equal', 'proportional', 'priority', 'outrank'],
      'global replacement, or local with shares that are equal, proportional to size, or by priority. With outrank, a fault takes its frame from a process of lower priority.',
    ),
    cleaning: flag(
      false,
      'The hand starts writes for dirty victims and stops only at a clean one.',
    ),
    readAhead: count(0, 0, 1024, 'Pages after a faulting one to read in the same request.'),
    prefetchHistory: count(
      0,
      0,
      64,
      'Pages to start reading at a fault because they followed this one last time.',
    ),
    prefetchFreeOnly: flag(false, 'Prefetch into free frames only, and never evict for a guess.'),
    writeCluster: count(
      1,
      1,
      1024,
      'The most pages that one request writes: a dirty page and its dirty neighbours.',
    ),
    preload: count(
      0,
      0,
      1024,
      'Code pages to read when a program starts. Any number also brings its first stack page.',
    ),
    tick: time('100ms', '1us', '1000s', 'The period of the timer that nru and aging use.'),
  },
  daemon: {
    enabled: flag(false, 'Run the page-out daemon.'),
    low: orWord(
      'auto',
      count(
        1,
        1,
        MOST_FRAMES,
        'It wakes when fewer frames than this are free. auto is half of high.',
      ),
    ),
    high: orWord(
      'auto',
      count(
        1,
        1,
        MOST_FRAMES,
        'It reclaims until this many are free. auto is a sixteenth of the frames, and at least 2 where they can be spared.',
      ),
    ),
  },
  scheduler: {
    quantum: time('10ms', '1us', '1000s', 'A turn on the CPU, for each point of priority.'),
  },
  workingSet: {
    enabled: flag(false, 'Measure working sets by sampling use bits. Load control turns this on.'),
    interval: time(
      '100ms',
      '1us',
      '1000s',
      "The time between samples of all processes, besides each one's four in a window.",
    ),
    window: count(
      1e6,
      1,
      1e15,
      "A working set is the pages used in this many of a process's own instructions.",
    ),
  },
  loadControl: {
    enabled: flag(false, 'Suspend processes while their working sets exceed memory.'),
    longestSuspension: time(
      '10s',
      '1us',
      '100000s',
      'After this long a suspended process comes back, and another may go.',
    ),
  },
  cost: {
    trapEntry: cost(150, 'to enter the kernel on a trap'),
    trapReturn: cost(100, 'to return from a trap'),
    refill: cost(15, "of mips's refill handler, entry and return included, besides its two loads"),
    setBit: cost(50, 'to handle a trap that only emulates a use or dirty bit'),
    fault: cost(600, "to find a fault's page and enter it in the table"),
    scanFrame: cost(20, 'for each frame that a policy or a timer looks at'),
    searchEntry: cost(1, "for each entry of multics's list that a translation looks at"),
    editEntry: cost(100, 'for each entry that an eviction, fork or memory call changes'),
    zeroPerKiB: cost(250, 'to zero one KiB'),
    copyPerKiB: cost(
      500,
      'to copy one KiB, besides its time in the caches and memory; 0 makes copies free',
    ),
    diskRequest: cost(1000, 'to start a disk request'),
    interrupt: cost(500, 'to handle an interrupt, entry and return included'),
    contextSwitch: cost(2000, 'to switch to another process'),
    systemCall: cost(100, 'of a system call, besides its trap and its copying'),
  },
  limits: {
    stack: size('8MiB', '64KiB', '256MiB', 'How far a stack may grow.'),
    processes: count(
      256,
      1,
      1024,
      'Processes at once, counting those that wait has yet to collect.',
    ),
    instructions: orWord(
      'none',
      count(0, 0, 2 ** 52, 'Stop after this many instructions, over all processes.'),
    ),
    output: size('16MiB', '0B', '64MiB', 'Stop when the programs print more than this.'),
  },
};

type Values<Group> = {
  readonly [Key in keyof Group]: Group[Key] extends Setting<infer T> ? T : Values<Group[Key]>;
};

type Typed<Group> = {
  readonly [Key in keyof Group]?: Group[Key] extends Setting<infer T>
    ? T | string
    : Typed<Group[Key]>;
};

/** Every setting's value. Sizes are in bytes, times in nanoseconds and `cpu.clock` in hertz. */
export type Config = Values<typeof SETTINGS>;

/** Some settings, nested or under dotted keys such as `'disk.latency'`. Values may have units. */
export type Settings = Typed<typeof SETTINGS> & {
  readonly preset?: string;
  readonly [dotted: `${string}.${string}`]: string | number | boolean | undefined;
};

function flatten(group: object, prefix: string): [string, Setting<unknown>][] {
  return Object.entries(group).flatMap(([name, member]): [string, Setting<unknown>][] =>
    member instanceof Setting
      ? [[prefix + name, member]]
      : flatten(member as object, `${prefix}${name}.`),
  );
}

/** The settings by dotted key, in the order above. */
export const SETTINGS_BY_KEY: ReadonlyMap<string, Setting<unknown>> = new Map(
  flatten(SETTINGS, ''),
);

/** The value under a dotted key. */
export function valueAt(config: Config, key: string): unknown {
  return key
    .split('.')
    .reduce<unknown>((group, name) => (group as Record<string, unknown>)[name], config);
}
