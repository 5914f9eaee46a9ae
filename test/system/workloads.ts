/** Random programs and machines for the tests of derived figures, and a record of what a run did. */
import fc from 'fast-check';
import { System } from '../../src/index.js';
import { build } from '../guest.js';
import { pagers } from '../kernel/random-settings.js';

/** A loop over some of the array, with work between its touches, and perhaps a nap after it. */
const loops = fc.record({
  first: fc.nat(8),
  count: fc.integer({ min: 1, max: 40 }),
  step: fc.constantFrom(64, 1024, 4096, 4160),
  passes: fc.integer({ min: 1, max: 4 }),
  work: fc.constantFrom(1, 1, 10, 60),
  op: fc.constantFrom('lw', 'sw'),
  nap: fc.constantFrom(0, 0, 0, 1, 30),
});

const programs = fc.record({
  loops: fc.array(loops, { minLength: 1, maxLength: 4 }),
  /** The loop before which it forks, if it has that many. */
  forkAt: fc.nat(8),
  delaySlots: fc.boolean(),
});

/** With delay slots, each touch is in one, and the gap puts its branch on another page of code. */
function imageOf({ loops, forkAt, delaySlots }) {
  const slot = delaySlots ? 'nop' : '';
  const body = loops.map(
    ({ first, count, step, passes, work, op, nap }, index) => `
    ${index === forkAt ? 'sys (SYS_FORK)' : ''}
    la $a0, name + ${2 * (index % 2)}; sys (SYS_MARK)
    li $s1, ${passes}
1:  li $t0, ${first * 4096}; addu $t0, $t0, $s0; li $t1, ${count}
2:  li $t2, ${work}
3:  addiu $t2, $t2, -1; bnez $t2, 3b; ${slot}
    ${delaySlots ? `b 4f; nop; .align 12; .space 4092; 4: b 5f` : ''}
    ${op} $t3, 0($t0)
5:  addiu $t0, $t0, ${step}; addiu $t1, $t1, -1; bnez $t1, 2b; ${slot}
    addiu $s1, $s1, -1; bnez $s1, 1b; ${slot}
    ${nap > 0 ? `li $a0, ${nap}; sys (SYS_SLEEP)` : ''}`,
  );
  return build(
    `.data; name: .asciiz "a", "b"; .text; 
main: li $a0, ${50 * 4160}; sys (SYS_SBRK); move $s0, $v0 ${body.join('')}
    sys (SYS_EXIT)`,
    { delaySlots },
  );
}

export const workloads = fc.record({
  programs: fc.oneof(fc.tuple(programs), fc.array(programs, { minLength: 1, maxLength: 3 })),
  settings: pagers,
  frames: fc.constantFrom(5, 8, 12, 20, 40, 100),
  writeCluster: fc.constantFrom(1, 1, 8),
  window: fc.constantFrom(40, 401, 4000),
  engine: fc.constantFrom('interpreter', 'translator'),
});

/** The arguments of `run` for a workload, with `more` settings. */
export function launch({ programs, settings, frames, writeCluster, window, engine }, more = {}) {
  const [image, ...spawn] = programs.map(imageOf);
  const own = { frames, 'paging.writeCluster': writeCluster, 'workingSet.window': window };
  return [image, { spawn, engine, input: '', settings: { ...settings, ...own, ...more } }];
}

/** A run's report, and its events and references in the order that they came. */
export function watch(image, options) {
  const system = new System(image, options);
  const log = [];
  system.onEvent((event) => log.push(event));
  system.onReference((reference) => log.push({ type: 'reference', ...reference }));
  system.run();
  const report = system.report();
  system.release();
  return { log, report };
}
