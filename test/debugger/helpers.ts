import { assemble } from '../../src/assembler/assemble.js';
import { Debugger } from '../../src/debugger/debugger.js';
import { Shell } from '../../src/debugger/terminal/shell.js';

/** Sees a motion to its end, giving it `lines` of input one at a time. */
export function finish(debug, motion, lines = []) {
  for (;;) {
    const { done, value } = motion.next();
    if (done) return value;
    if (value !== 'input') continue;
    if (lines.length > 0) debug.provideInput(lines.shift());
    else debug.endInput();
  }
}

export function open(source, options = {}, assembly = {}) {
  const debug = new Debugger(assemble({ name: 'test.s', text: source }, assembly), options);
  finish(debug, debug.restart());
  return debug;
}

/** A function that does commands, and returns what the last one said. */
export function terminal(source, options = {}) {
  const debug = open(source, options);
  let said = '';
  const shell = new Shell(debug, (text) => (said += text));
  const type = (...lines) => {
    for (const line of lines) {
      said = '';
      finish(debug, shell.execute(line));
    }
    return said;
  };
  return { debug, shell, type };
}

/** All of a report that is reproducible. */
export function counts(report) {
  return { ...report, host: undefined };
}

/** With 3 frames, one of them for code, the third store must evict. */
export const THREE_PAGES = `        .data
a:      .space 4096
b:      .space 4096
c:      .space 4096
text:   .asciiz "hi\\n"
        .text
main:   la   $s0, a
        li   $t0, 14
        sw   $t0, 0($s0)
        sw   $t0, 4096($s0)
        sw   $t0, 8192($s0)
again:  lw   $a0, 0($s0)
        jal  show
        li   $v0, 10
        syscall

show:   li   $v0, 1
        syscall
        jr   $ra
`;
