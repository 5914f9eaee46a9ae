/** Running at full speed to a breakpoint or a watch stops just where stepping would. */
import { expect, it } from 'vitest';
import { breakpointGoal } from '../../src/debugger/breakpoints.js';
import { finish, open } from './helpers.js';

/** Two processes each spin between stores to a word of their own and to one that they share. */
const SOURCE = `
        .include "sys.inc"
        .data
own:    .word 0, 0
table:  .space 32768
        .text
main:   li    $a0, 4096
        li    $a1, MAP_READ | MAP_WRITE | MAP_SHARED
        li    $a2, -1
        li    $a3, 0
        li    $v0, SYS_MMAP
        syscall
        move  $s0, $v0
        li    $v0, SYS_FORK
        syscall
forked: li    $s1, 12
round:  li    $t0, 400
spin:   addiu $t0, $t0, -1
        sw    $t0, 64($s0)
        bgtz  $t0, spin
        andi  $t1, $s1, 7
        sll   $t1, $t1, 12
        lw    $t2, table($t1)
after:  sb    $s1, own + 1
        sw    $s1, 8($s0)
        addiu $s1, $s1, -1
        bnez  $s1, round
        li    $v0, SYS_EXIT
        syscall`;

function stops(settings, stepping) {
  const debug = open(SOURCE, { settings, input: '' });
  const { run, image } = debug;
  const at = (label) => image.symbols.find(({ name }) => name === label).address;
  const code = (label) => ({ kind: 'code', image, addresses: [at(label)] });
  finish(debug, run.runTo([breakpointGoal(run, code('forked'))]));
  const watches = [at('own'), run.kernel.hardware.cpu.registers[16] + 8];
  const goals = [code('after'), ...watches.map((address) => ({ kind: 'watch', pid: 1, address }))]
    .map((breakpoint) => breakpointGoal(run, breakpoint))
    .map((goal) => (stepping ? { ...goal, tripwires: undefined } : goal));
  const found = [];
  for (let goal; (goal = finish(debug, run.runTo(goals)));)
    found.push([goals.indexOf(goal), run.position, goal.change, run.latestEvents]);
  return { found, translated: run.system.report().host.translatedInstructions };
}

it.each(['hardware', 'emulated', 'mips'])('stops at the same moments on the %s MMU', (mmu) => {
  const settings = { mmu, frames: 8, preset: 'ssd', 'tlb.entries': 4, 'scheduler.quantum': '2us' };
  const [fast, slow] = [false, true].map((stepping) => stops(settings, stepping));
  expect(fast.found).toEqual(slow.found);
  // Each process passes the label 12 times, and the first changes its own word as often.
  const times = (goal) => fast.found.filter(([index]) => index === goal).length;
  expect([times(0), times(1)]).toEqual([24, 12]);
  expect(times(2)).toBeGreaterThanOrEqual(12);
  expect([slow.translated, fast.translated > 10_000]).toEqual([0, true]);
});
