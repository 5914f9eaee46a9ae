import { describe, expect, it } from 'vitest';
import { EventQueue } from '../../src/machine/event-queue.js';
import { machineWith } from './bare.js';

function runUntilQuiet(machine) {
  while (machine.idle()) machine.pollDevices();
  machine.interrupts.splice(0).forEach(({ handler }) => handler());
}

describe('the event queue', () => {
  it('fires what is due, by cycle and then by arrival', () => {
    const queue = new EventQueue();
    const fired = [];
    for (const [name, cycle] of Object.entries({ a: 20, b: 10, c: 20, d: 21 }))
      queue.schedule(cycle, () => fired.push(name));
    queue.schedule(5, () => queue.schedule(15, () => fired.push('nested')));
    queue.fireDue(20);
    expect([fired, queue.next]).toEqual([['b', 'nested', 'a', 'c'], 21]);
  });

  it('cancels only an event that has yet to fire', () => {
    const queue = new EventQueue();
    const [first, second] = [1, 2, 3].map((cycle) => queue.schedule(cycle, () => {}));
    queue.fireDue(1);
    queue.cancel(first);
    expect(queue.next).toBe(2);
    queue.cancel(second);
    expect(queue.next).toBe(3);
  });
});

it('the timer interrupts at its cycle, which an idle CPU skips to', () => {
  const machine = machineWith();
  const times = [];
  machine.clock.kernel = 100;
  machine.timer.set(700, () => times.push(machine.clock.now));
  machine.timer.cancel(machine.timer.set(900, () => times.push('cancelled')));
  runUntilQuiet(machine);
  expect([times, machine.clock.idle]).toEqual([[700], 600]);
});

describe('a disk of latency 1,000 and 10 cycles a block', () => {
  /** Submits the requests at once, and returns `block@cycle` in the order that they finish. */
  function serve(machine, ...requests) {
    const done = [];
    for (const [direction, block, ...frames] of requests) {
      const handler = ({ finished, failed }) =>
        done.push(`${block}@${finished}${failed ? '!' : ''}`);
      machine.disk.submit({ direction, block, frames, handler });
    }
    runUntilQuiet(machine);
    return done.join(' ');
  }
  const reads = (...blocks) => blocks.map((block) => ['read', block, 0]);

  it('serves one request at a time, and pays its latency once for each', () => {
    const machine = machineWith();
    expect(serve(machine, ['read', 9, 0, 1, 2], ['write', 12, 3])).toBe('9@1030 12@2040');
    expect(machine.disk).toMatchObject({ reads: 1, blocksRead: 3, writes: 1, busyCycles: 2040 });
  });

  it('as an elevator, sweeps upwards and joins neighbours', () => {
    const machine = machineWith({ disk: { order: 'elevator' } });
    expect(serve(machine, ...reads(50, 10, 70, 51))).toBe('50@1010 51@1020 70@2030 10@3040');
  });

  it('moves real bytes, and invalidates the lines of their frame', () => {
    const machine = machineWith();
    machine.memory.frame(1).fill(7);
    machine.caches.data.access(2 * 4096);
    serve(machine, ['write', 5, 1], ['read', 5, 2]);
    expect([...new Set(machine.memory.frame(2))]).toEqual([7]);
    expect(machine.caches.data.access(2 * 4096)).toBe(100);
  });

  it('takes its full time to fail, and moves nothing', () => {
    const machine = machineWith({ disk: { readErrorRate: 1 } });
    machine.disk.block(5).fill(7);
    expect(serve(machine, ...reads(5))).toBe('5@1010!');
    expect([machine.memory.bytes[0], machine.disk.errors]).toEqual([0, 1]);
  });
});
