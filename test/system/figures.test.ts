/** Each derived figure, against the same thing worked out from a run's events or a second run. */
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { SCALE, withoutHost } from '../guest.js';
import { launch, watch, workloads } from './workloads.js';

const sum = (items, of = (item) => item) => items.reduce((total, item) => total + of(item), 0);
const ofType = (log, ...types) => log.filter(({ type }) => types.includes(type));

function always(rounds, property) {
  fc.assert(fc.property(workloads, property), {
    seed: 13,
    numRuns: rounds * SCALE,
    endOnFailure: true,
  });
}

/** Paging costs nothing. A system call keeps the cost of its trap. */
function freely({ cost, frames, pageSize }) {
  const free = 'trapEntry trapReturn fault setBit scanFrame editEntry zeroPerKiB diskRequest';
  return {
    ...Object.fromEntries(free.split(' ').map((name) => [`cost.${name}`, 0])),
    'cost.systemCall': cost.systemCall + cost.trapEntry + cost.trapReturn,
    'cost.copyPerKiB': 0,
    frames: frames + 6 * Math.ceil(2 ** 18 / pageSize),
    policy: 'fifo',
    'disk.latency': 0,
    'disk.transferPerKiB': 0,
    'disk.readErrorRate': 0,
    'paging.allocation': 'global',
    'paging.readAhead': 0,
    'paging.preload': 0,
    'daemon.enabled': false,
    'loadControl.enabled': false,
  };
}

it('the slowdown is within 10% of a run with free paging, as is that of each process', () => {
  const bases = new Set();
  always(25, (workload) => {
    const report = run(...launch(workload));
    const free = run(...launch(workload, freely(report.config)));
    bases.add(report.slowdownBasis);
    expect(report.slowdownBasis).not.toBe('rough');
    // No setting makes the disk's interrupts free and leaves the timer's.
    const slack = free.disk.reads * free.config.cost.interrupt;
    const check = (slowdown, cycles, freeCycles) => {
      expect(cycles / slowdown).toBeGreaterThan((freeCycles - slack) / 1.1);
      expect(cycles / slowdown).toBeLessThan(freeCycles / 0.9);
    };
    check(report.slowdown, report.cycles.total, free.cycles.total);
    for (const { pid, slowdown, endCycle } of report.processes.filter(({ parent }) => !parent))
      check(slowdown, endCycle, free.processes[pid - 1].endCycle);
  });
  expect(bases).toEqual(new Set(['estimate', 'second run']));
});

/** The references that the programs made, each once, with whether its first try missed the TLB. */
function firstTries(log) {
  const tried = new Map();
  const references = [];
  for (const { type, pid, pc, access, outcome, frame, retry, byKernel } of log) {
    const key = `${pid} ${pc} ${access}`;
    if (type === 'reference' && frame >= 0 && !byKernel) {
      if (!retry) references.push({ access, missed: tried.get(key) === true });
      tried.delete(key);
    } else if (['walk', 'refill', 'trap'].includes(type) && !tried.has(key)) {
      tried.set(key, type !== 'trap' && outcome !== 'set-dirty');
    }
  }
  return references;
}

it('the TLB hit rates count each reference once, whoever watches', () => {
  always(20, (workload) => {
    const { log, report } = watch(...launch(workload));
    const all = firstTries(log);
    const data = all.filter(({ access }) => access !== 'fetch');
    const rate = (some) => some.filter(({ missed }) => !missed).length / some.length;
    expect(report.references).toBe(all.length);
    expect(report.tlb).toMatchObject({
      firstTryMisses: sum(all, ({ missed }) => missed),
      firstTryDataMisses: sum(data, ({ missed }) => missed),
      hitRate: rate(all),
      dataHitRate: rate(data),
      useBitRefills: sum(log, ({ outcome }) => outcome === 'first-use'),
    });
    expect(withoutHost(run(...launch(workload)))).toEqual(withoutHost(report));
  });
});

/** Each working set that the kernel measured, with how long ago its process had used each page. */
function* measurements(log, pid, pageSize) {
  const lastUse = new Map();
  let instructions = 0;
  for (const step of log.filter((step) => step.pid === pid)) {
    if (step.type === 'reference' && step.frame >= 0) {
      if (step.access === 'fetch' && !step.retry) instructions++;
      if (!step.pinned) lastUse.set(Math.floor(step.address / pageSize), instructions);
    } else if (step.type === 'working-set') {
      const ages = [...lastUse.values()].map((at) => instructions - at);
      yield { pages: step.pages, instructions, ages };
    }
  }
}

it("a working set is the pages of its process's last window of instructions", () => {
  always(20, (workload) => {
    const measuring = { 'workingSet.enabled': true, 'tracking.dropTlbEntry': true };
    const { log, report } = watch(...launch(workload, measuring));
    const { pageSize, workingSet, mmu } = report.config;
    const { window } = workingSet;
    // With one use bit for a frame, a shared page counts for all who map it.
    const blurred = mmu !== 'hardware' && report.processes.some(({ parent }) => parent);
    for (const { pid, peakWorkingSet } of report.processes) {
      const measured = [...measurements(log, pid, pageSize)];
      for (const { pages, instructions, ages } of measured) {
        // Between its own samples it sees at least three quarters of a window. An instruction
        // that is under way may have a page that it has yet to use.
        const seen = instructions % (window / 4) === 0 ? window : window * 0.75;
        expect(pages).toBeGreaterThanOrEqual(sum(ages, (age) => age < seen - 2));
        if (!blurred) expect(pages).toBeLessThanOrEqual(sum(ages, (age) => age <= window) + 1);
      }
      expect(peakWorkingSet).toBe(Math.max(...measured.map(({ pages }) => pages)));
    }
  });
});

/** Each fault, with the times that its process was off the CPU. */
function faultsOf(log) {
  const naps = new Map();
  const faults = [];
  for (const event of log) {
    const own = naps.get(event.pid) ?? [];
    naps.set(event.pid, own);
    if (event.type === 'stop') own.push({ from: event.cycle });
    if (event.type === 'run' && own.length > 0) own.at(-1).to = event.cycle;
    if (event.type !== 'fault') continue;
    const began = event.cycle - event.cycles;
    faults.push({ ...event, naps: own.splice(0).filter(({ from }) => from >= began) });
  }
  return faults;
}

/** These two are kernel work done for a fault while its process is off the CPU. */
const PROMPT_WAKING = { 'cost.interrupt': 0, 'cost.contextSwitch': 0 };

it("a fault's waits are its time off the CPU, and the rest is kernel work", () => {
  always(20, (workload) => {
    const { log, report } = watch(...launch(workload, PROMPT_WAKING));
    const faults = faultsOf(log);
    for (const [kind, { kernel, ...waits }] of Object.entries(report.faultParts)) {
      const own = faults.filter((fault) => fault.kind === kind);
      const [cycles, asleep] = [
        sum(own, ({ cycles }) => cycles),
        sum(own, ({ naps }) => sum(naps, ({ from, to }) => to - from)),
      ];
      expect(Math.min(...Object.values(waits))).toBeGreaterThanOrEqual(0);
      expect([report.faults[kind], report.faultCycles[kind]]).toEqual([own.length, cycles]);
      expect([kernel, sum(Object.values(waits))], kind).toEqual([cycles - asleep, asleep]);
    }
  });
});

/** Each request is then one fault's own, and that fault waits for it. */
const PLAIN_PAGER = {
  ...PROMPT_WAKING,
  frames: 12,
  'paging.allocation': 'global',
  'paging.cleaning': false,
  'paging.readAhead': 0,
  'paging.preload': 0,
  'daemon.enabled': false,
  'disk.readErrorRate': 0,
  'disk.writeErrorRate': 0,
};

it("each wait is named for what the disk was doing, and only the CPU's is no part of an access", () => {
  always(20, (workload) => {
    const programs = workload.programs.map((program) => ({ ...program, forkAt: -1 }));
    const { log, report } = watch(...launch({ ...workload, programs }, PLAIN_PAGER));
    const [transfers, faults] = [ofType(log, 'disk-interrupt'), faultsOf(log)];
    const expected = { write: 0, queue: 0, read: 0, cpu: 0 };
    for (const { pid, naps } of faults) {
      for (const { from, to } of naps) {
        const own = transfers.find((one) => one.pid === pid && one.submitted === from);
        // It waited for another's write of the page that it wants, or for a frame.
        fc.pre(own !== undefined);
        expected.queue += own.started - from;
        expected[own.direction] += own.finished - own.started;
        expected.cpu += to - own.finished;
      }
    }
    const kinds = Object.values(report.faultParts);
    for (const [part, cycles] of Object.entries(expected))
      expect(
        sum(kinds, (parts) => parts[part]),
        part,
      ).toBe(cycles);

    const { instructions, cycles, references } = report;
    const inRefills = sum(ofType(log, 'refill'), (one) =>
      one.outcome === 'first-use' ? one.cycles : 0,
    );
    const stalls = sum(faults, ({ cycles }) => cycles) - expected.cpu - inRefills;
    expect(report.effectiveAccessNs).toBeCloseTo(
      (instructions + cycles.memory + cycles.translation + stalls) / references,
      6,
    );
  });
});

it('the parts of a report add up to its totals, and its counts are those of the events', () => {
  always(20, (workload) => {
    const { log, report } = watch(...launch(workload));
    const { processes, phases, cycles, faults, tlb, paging, disk, policy, config } = report;
    const { total, ...categories } = cycles;
    for (const parts of [processes, phases]) {
      for (const key of ['instructions', 'references'])
        expect(sum(parts, (one) => one[key])).toBe(report[key]);
      for (const kind in faults) expect(sum(parts, (one) => one.faults[kind])).toBe(faults[kind]);
      expect(sum(parts, ({ tlbMisses }) => tlbMisses)).toBe(tlb.misses);
    }
    for (const key in categories)
      expect(sum(phases, (one) => one.categories[key])).toBe(cycles[key]);
    for (const phase of phases) expect(sum(Object.values(phase.categories))).toBe(phase.cycles);
    for (const key of ['evictions', 'writeBacks'])
      expect(sum(phases, (one) => one[key])).toBe(paging[key]);
    expect(sum(Object.values(categories))).toBe(total);
    expect(sum(Object.values(report.kernelCycles))).toBe(cycles.kernel);
    expect(sum(processes, (one) => one.faultCycles)).toBe(sum(Object.values(report.faultCycles)));
    expect(Math.max(...processes.map(({ endCycle }) => endCycle))).toBe(total);
    expect(report.cpuUtilization).toBeCloseTo(1 - cycles.idle / total, 9);

    const misses = ofType(log, 'walk', 'refill');
    expect(sum(misses, ({ outcome }) => outcome !== 'set-dirty')).toBe(tlb.misses);
    expect(sum(misses, (one) => one.cycles) + (policy.searchCycles ?? 0)).toBe(cycles.translation);
    expect(ofType(log, 'evict')).toHaveLength(paging.evictions);
    const writes = ofType(log, 'disk-request').filter(
      (one) => one.direction === 'write' && one.attempt === 1,
    );
    expect(sum(writes, ({ frames }) => frames.length)).toBe(paging.writeBacks);
    expect(paging.writeBacks - writes.length).toBe(paging.clustered);
    expect(disk.waitCycles).toBeLessThanOrEqual(Math.min(cycles.idle, disk.busyCycles));
    if (policy.handTurns !== undefined)
      expect(policy.handTurns * config.frames).toBeCloseTo(
        sum(ofType(log, 'victim', 'clean'), ({ scanned = 0 }) => scanned),
      );
    if (policy.ticks !== undefined)
      expect(policy.ticks).toBeLessThanOrEqual(total / config.paging.tick);
  });
});
