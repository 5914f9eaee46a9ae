/** How frames and the CPU are divided among a few small processes, exactly. */
import { describe, expect, it } from 'vitest';
import { System } from '../../src/index.js';
import { build, eventsOf } from '../guest.js';
import { program } from './macros.js';

const ofType = (events, wanted) => events.filter(({ type }) => type === wanted);

/** Goes round its pages for ever, or so many times. */
const looping = (pages, rounds = 1e9) =>
  build(
    program(
      `map (${pages}, 3); li $s1, ${rounds}; 2: fill (${pages}); spin (20); addiu $s1, $s1, -1; bnez $s1, 2b`,
    ),
  );

describe('shares', () => {
  /** The frames that each process has, once that has settled. */
  function held(allocation, [image, ...spawn], priorities) {
    const settings = {
      frames: 12,
      pinText: true,
      preset: 'ssd',
      'scheduler.quantum': '2us',
      'paging.allocation': allocation,
    };
    const system = new System(image, { settings, spawn, priorities, input: '' });
    system.run(4000);
    const counts = system.kernel.processes.all.map((process) => {
      const { members, arriving } = system.kernel.shares.setOf(process);
      return members.length + arriving;
    });
    system.release();
    return counts;
  }

  it.each([
    ['equal', [13, 13, 13], [], [4, 4, 4]],
    ['priority', [13, 13, 13], [1, 2, 3], [2, 4, 6]],
    ['proportional', [10, 34], [], [3, 9]],
  ])('%s, for %j pages and priorities %j, are %j', (allocation, sizes, priorities, shares) => {
    const counts = held(
      allocation,
      sizes.map((pages) => looping(pages)),
      priorities,
    );
    // A frame whose victim is being written belongs to nobody.
    counts.forEach((count, i) => expect([shares[i] - 1, shares[i]]).toContain(count));
  });

  it('leave frames free beside a process that wants few, and pass on when it ends', () => {
    const idle = build(program('map (1, 3); fill (1); nap'));
    expect(held('equal', [looping(13), idle])[0]).toBeLessThanOrEqual(6);
    expect(held('equal', [looping(12), looping(1, 1)])[0]).toBe(12);
  });

  it('under outrank are taken from the lowest first', () => {
    const sleeper = build(program('map (4, 3); fill (4); nap'));
    const late = build(program('map (6, 3); li $a0, 1; sys (SYS_SLEEP); 2: fill (6); b 2b'));
    expect(held('outrank', [sleeper, sleeper, late], [2, 1, 3])).toEqual([4, 2, 6]);
  });
});

it('a turn is one quantum for each point of priority', () => {
  const settings = {
    pinText: true,
    'scheduler.quantum': '10us',
    cost: { interrupt: 0, contextSwitch: 0 },
  };
  const { events } = eventsOf(build(program('spin (20000)')), {
    settings,
    copies: 2,
    priorities: [1, 2],
  });
  const runs = ofType(events, 'run').slice(0, 5);
  expect(
    runs.slice(1).map(({ cycle }, i) => [runs[i].pid, Math.round((cycle - runs[i].cycle) / 1000)]),
  ).toEqual([
    [1, 10],
    [2, 20],
    [1, 10],
    [2, 20],
  ]);
  expect(ofType(events, 'stop')[0]).toMatchObject({ pid: 1, why: 'preempt' });
});

describe('load control', () => {
  const crowd = (priorities, more) =>
    eventsOf(looping(8, 400), {
      copies: 3,
      priorities,
      settings: {
        frames: 12,
        pinText: true,
        preset: 'ssd',
        'scheduler.quantum': '5us',
        'loadControl.enabled': true,
        workingSet: { interval: '500us', window: 2000 },
        ...more,
      },
    });

  it.each([
    [[], [3, 2]],
    [
      [1, 2, 2],
      [1, 3],
    ],
  ])(
    'with priorities %j suspends %j, until the one that is left has ended',
    (priorities, order) => {
      const { events, report } = crowd(priorities);
      const [suspended, resumed] = [ofType(events, 'suspend'), ofType(events, 'resume')];
      expect(suspended.slice(0, 2).map(({ pid }) => pid)).toEqual(order);
      expect(suspended.every(({ demand }) => demand > 12 && demand <= 24)).toBe(true);
      expect(resumed[0].cycle).toBe(ofType(events, 'exit')[0].cycle);
      expect(resumed[0]).toMatchObject({
        pid: order[0],
        suspendedFor: resumed[0].cycle - suspended[0].cycle,
      });
      expect(order).toContain(ofType(events, 'stop').find(({ why }) => why === 'suspend').pid);
      expect(report.scheduler.suspensions).toBe(suspended.length);
      expect(report.processes.map(({ suspensions }) => suspensions)).toEqual(
        [1, 2, 3].map((pid) => suspended.filter((one) => one.pid === pid).length),
      );
    },
  );

  it('lets a process back after longestSuspension, and suspends another for it', () => {
    const { events } = crowd([], { 'loadControl.longestSuspension': '1ms', 'cpu.clock': '10MHz' });
    const [first] = ofType(events, 'resume');
    expect(first.pid).toBe(3);
    // In cycles of 100 ns. The next sample comes within half a millisecond.
    expect(first.suspendedFor).toBeGreaterThanOrEqual(10_000);
    expect(first.suspendedFor).toBeLessThan(17_000);
    expect(ofType(events.slice(events.indexOf(first)), 'suspend')[0].pid).toBe(1);
  });

  it('suspends nobody when the working sets fit, with shared pages counted once', () => {
    const family = build(
      program(
        'map (8, 3); fill (8); sys (SYS_FORK); sys (SYS_FORK); li $s1, 2000; 2: li $t1, 0; 3: addu $t2, $t1, $s0; lw $t2, 0($t2); addiu $t1, $t1, 4096; blt $t1, 32768, 3b; addiu $s1, $s1, -1; bnez $s1, 2b',
      ),
    );
    const settings = {
      frames: 14,
      preset: 'ssd',
      'scheduler.quantum': '10us',
      'loadControl.enabled': true,
      workingSet: { interval: '50us', window: 1000 },
    };
    const { report } = eventsOf(family, {
      settings,
      spawn: [build(program('map (3, 3); fill (3)'))],
    });
    expect([report.scheduler.suspensions, report.processes[0].peakWorkingSet]).toEqual([0, 9]);
  });
});
