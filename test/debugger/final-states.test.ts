import { expect, it } from 'vitest';
import { machineBehind } from '../../src/debugger/final-states.js';
import { peekWord } from '../../src/debugger/inspect/memory.js';
import { counts, finish, open, terminal, THREE_PAGES } from './helpers.js';

it('finds the memory of a program that has ended, in frames and in swap, and changes no count', () => {
  const debug = open(THREE_PAGES, { settings: { frames: 3 } });
  finish(debug, debug.forward('breakpoint'));
  const report = counts(debug.run.system.report());
  const sight = finish(debug, debug.finalStates.find(debug.run, 1));
  const words = [0, 4096, 8192].map((at) => peekWord(sight.kernel, sight.process, 0x10010000 + at));
  expect(words).toEqual([14, 14, 14]);
  expect(machineBehind(debug.run, sight).coreMap.freeCount).toBe(0);
  expect(counts(debug.run.system.report())).toEqual(report);
  finish(debug, debug.back('instruction'));
  expect(debug.finalStates.sightOf(debug.run, 1).isFinal).toBe(false);
});

it('shows a killed process as it died', () => {
  const { type } = terminal('main: li $t0, 77\nsw $t0, 0($sp)\nlw $t1, 0($zero)');
  expect(type('continue', 'x/d $sp')).toMatch(/: +77\n/);
  expect(type('info pages')).toMatch(/stack .* D A US W P +frame 1/);
  expect(type('info frames')).toMatch(/code.*stack/s);
  expect(type('info processes')).toContain('killed');
  expect(type('where')).toContain('test.s:3');
});

it("shows an ended child's memory beside the frames of a parent that goes on", () => {
  const { type } = terminal(`.include "sys.inc"
.data
n: .word 1
.text
main: li $v0, SYS_FORK
syscall
bnez $v0, parent
li $t0, 2
sw $t0, n
jr $ra
parent: li $v0, SYS_WAIT
syscall
after: jr $ra`);
  expect(type('break after', 'continue', 'x/d n')).toMatch(/: +1\n/);
  expect(type('process 2')).toContain('has ended');
  expect(type('x/d n')).toMatch(/: +2\n/);
  expect(type('info frames')).not.toMatch(/ n +2 /);
});

it("shows a policy's list in order", () => {
  // Code, a and b fill the frames. c takes the code's, and the code then takes a's.
  const { type } = terminal(THREE_PAGES, { settings: { frames: 3, policy: 'fifo' } });
  expect(type('break again', 'continue', 'info policy')).toBe(
    'Oldest first: frame 2, frame 0, frame 1\n',
  );
});
