/** The window and the replicas change how long going back takes, and nothing that is shown. */
import { describe, expect, it } from 'vitest';
import { Debugger } from '../../src/debugger/debugger.js';
import { Random } from '../../src/support/random.js';
import { finish, open, terminal } from './helpers.js';

/** Counts down `spins` times, forks, and in each process adds to six pages and prints. */
const program = (spins) => `
        .data
table:  .space 24576
        .text
main:   li   $t0, ${spins}
spin:   addiu $t0, $t0, -1
        bgtz $t0, spin
        li   $v0, 100
        syscall
        li   $s1, 5
round:  la   $s0, table
        li   $t1, 6
page:   lw   $a0, 0($s0)
        addu $a0, $a0, $s1
        sw   $a0, 0($s0)
        addiu $s0, $s0, 4096
        addiu $t1, $t1, -1
        bnez $t1, page
        li   $v0, 1
        syscall
        addiu $s1, $s1, -1
        bnez $s1, round
        li   $v0, 10
        syscall`;

const small = { frames: 6, 'tlb.entries': 4, 'scheduler.quantum': '1us', preset: 'ssd' };
const MOVES = ['rs', 'rs', 'rk', 'rk', 'rs 3', 'rk 40', 's', 'k', 'k 5', 'n', 'rf', 'f'];
// prettier-ignore
const LOOKS = ['info registers', 'info frames', 'info policy', 'x/2 $s0', '', 'log 3', 'translate', 'process 1', 'info breakpoints', 'b page', 'delete'];

function said({ type }, line) {
  try {
    return type(line);
  } catch (thrown) {
    return `refused: ${thrown.message}`;
  }
}

/** Counts the runs that a debugger starts from now on. */
function replaysOf(debug) {
  const replays = { count: 0 };
  debug.onRun.add(() => replays.count++);
  return replays;
}

describe('the window of recent moments', () => {
  it.each([
    ['clock', 'hardware'],
    ['lru', 'mips'],
    ['arc', 'emulated'],
  ])('says what a replay for every step says, under %s on %s', (policy, mmu) => {
    const options = { settings: { ...small, policy, mmu } };
    const [quick, plain] = [terminal(program(1), options), terminal(program(1), options)];
    plain.debug.step = function (distance, count) {
      return count < 0 ? this.back(distance, -count) : this.forward(distance, count);
    };
    const random = new Random(policy.length);
    const pick = (items) => items[random.below(items.length)];
    const lines = Array.from({ length: 45 }, (_, i) => pick(i % 3 === 2 ? LOOKS : MOVES));
    let glances = 0;
    for (const line of ['c', 'rs', 'info frames', 'rk', 'info frames', 'rk 150', ...lines]) {
      expect(said(quick, line), line).toBe(said(plain, line));
      expect(quick.debug.position).toBe(plain.debug.run.position);
      if (quick.debug.isGlancing) glances++;
    }
    expect(glances).toBeGreaterThan(10);
  });

  it('serves fifty steps back with one replay, and a look at each with one more', () => {
    const { debug, type } = terminal(program(1000), { settings: { policy: 'lru' } });
    type('b round', 'c', 'delete');
    const replays = replaysOf(debug);
    for (let i = 0; i < 50; i++) type('rs');
    expect(replays.count).toBe(1);
    const values = Array.from({ length: 50 }, () => parseInt(type('rs 2', 'p $t0')));
    expect(values).toEqual(values.map((_, i) => values[0] + i));
    expect(replays.count).toBe(2);
  });

  it('stays where it was, and can say so, if a look is abandoned', () => {
    const { debug, shell, type } = terminal(program(1_500_000));
    const place = type('b round', 'c', 'rs 9', 'rs');
    const { position } = debug;
    expect(shell.execute('p $t0').next().value).toBe('busy');
    expect(debug.position).toBe(position);
    expect(type('rs', 's')).toBe(place);
  });
});

describe('replicas', () => {
  const view = ({ run }) => [run.position, run.system.report().cycles, run.latestEvents];

  it('take a step back and a scrub without a run from the start', () => {
    const debug = open(program(1_500_000), { settings: small });
    finish(debug, debug.forward('breakpoint'));
    finish(debug, debug.prepare(3));
    const plain = new Debugger(debug.image, { settings: small });
    const end = debug.position;
    const replays = replaysOf(debug);
    finish(debug, debug.back('instruction', 20));
    const seen = [view(debug)];
    for (const part of [0.8, 0.3, 0.6, 1]) {
      finish(debug, debug.seek(part * end));
      seen.push(view(debug));
    }
    expect(replays.count).toBe(0);
    for (const each of seen.sort((a, b) => a[0] - b[0])) {
      finish(plain, plain.seek(each[0]));
      expect(each).toEqual(view(plain));
    }
  });

  it('are not made for a short run, or made again when they are in place', () => {
    for (const [spins, made] of [
      [10, 0],
      [1_500_000, 2],
    ]) {
      const debug = open(program(spins));
      finish(debug, debug.forward('breakpoint'));
      const replays = replaysOf(debug);
      finish(debug, debug.prepare());
      finish(debug, debug.prepare());
      expect(replays.count).toBe(made);
    }
  });
});
