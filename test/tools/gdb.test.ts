/** Debian's GDB, driving the command. */
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { workspace } from '../cli/installed.js';
import { waitingForGdb } from '../debugger/gdb-server.js';
import { expectAsShown, filesOf, textOf } from '../manual.js';

const SQUARES = readFileSync(new URL('c/squares.c', import.meta.url));

/** Runs GDB's commands against `debug LINE`. Each is followed by what it must print, if anything. */
async function debugged(line, script, files = {}) {
  const space = workspace({ 'squares.c': SQUARES, ...files });
  const { port, ended } = await waitingForGdb(space, line);
  const commands = [`target remote :${port}`, ...script.flatMap(([each]) => ['echo @@', each])];
  const words = ['-nx', '-batch', ...commands.flatMap((command) => ['-ex', command])];
  const merged = ['-c', 'gdb-multiarch "$@" 2>&1', 'sh', ...words];
  const { stdout } = await promisify(execFile)('sh', merged, { cwd: space.folder });
  const [, ...replies] = stdout.split('@@');
  expect(replies).toHaveLength(script.length);
  script.forEach(([command, reply], i) => expect(replies[i], command).toMatch(reply ?? ''));
  return { ...(await ended), replies, space };
}

it('debugs C at source level in both directions, and the run ends as it would alone', async () => {
  const flags = 'squares.c --frames 6';
  const { status, stdout, stderr, replies, space } = await debugged(flags, [
    ['break main'],
    ['continue', /main \(argc=1, .*squares.c:13/],
    ['next', /^14\t/],
    ['step', /square \(n=0\) at squares.c:8/],
    ['backtrace', /#1 .* in main .*squares.c:14/],
    ['finish', /Value returned is \$1 = 0/],
    ['advance 16', /squares.c:16/],
    ['monitor translate squares+4096', /in swap slot/],
    ['print squares[1099]', '= 9801'],
    ['watch tag[2]', 'Hardware watchpoint'],
    ['continue', /Old value = 99 'c'\nNew value = 122 'z'\n.*:18/],
    ['delete'],
    ['reverse-next', /^17\t/],
    ['print tag', '"xbc"'],
    ['monitor info tlb', /Slot +Page +ASID/],
    ['watch squares[4095]'],
    ['reverse-continue', /Old value = 9025\nNew value = 0/],
    ['print i', '= 4095'],
    ['delete'],
    ['reverse-step', /square \(n=95\)/],
    ['set var n = 1', 'Cannot access memory'],
    ['set $t0 = 77', 'GDB may not change it'],
    ['monitor catch major'],
    ['continue', /Breakpoint 1 on major[^]*Program stopped/],
    ['monitor info fault', /Return from the trap +major/],
    ['monitor step', 'use its own commands'],
    ['monitor delete'],
    ['tbreak 19'],
    ['continue'],
    // 40 times the squares below 100, and then those below 96, over 4,096.
    ['print mean', `= ${(40 * 328_350 + 290_320) / 4096}`],
    ['tbreak _exit'],
    ['continue'],
    ['monitor report'],
    ['continue', 'exited with code 03'],
  ]);
  const alone = space.json(`run ${flags}`);
  expect([status, stdout]).toEqual([0, '13424320\n']);
  expect(stderr).toContain(`after ${alone.instructions.toLocaleString('en-US')} instructions`);
  expect(replies.at(-2)).toMatch(new RegExp(`^major +${alone.faults.major} `, 'm'));
});

it('shows a crash in a dynamically linked program, and goes back from it into the library', async () => {
  await debugged('squares.c --sysroot /usr/mipsel-linux-gnu -- crash', [
    ['continue', /Killed: [^]*SIGSEGV[^]*squares.c:20/],
    ['print argv[1]', '"crash"'],
    ['break printf'],
    ['reverse-continue', /printf \(\) from target:\/lib\/libc.so.6/],
    ['backtrace', /#1 .* in main .*squares.c:19/],
    ['continue', 'SIGSEGV'],
    ['continue', 'terminated with signal SIGSEGV'],
  ]);
});

it('steps assembly that has no delay slots, in a child, and lets it run on', async () => {
  const source = `main: li $v0, 100\nsyscall\nbnez $v0, parent\nchild: li.s $f2, 1.5
    li $a0, 7\nprint: li $v0, 1\nsyscall\nparent: nop`;
  const { stdout } = await debugged(
    'a.s --process 2',
    [
      ['print $v0', '= 0'],
      ['stepi', 'in child ()'],
      ['advance *print'],
      ['print $f2', '= 1.5'],
      ['reverse-continue', 'No more reverse-execution history'],
      ['print $pc', '<main+8>'],
      ['detach'],
    ],
    { 'a.s': source },
  );
  expect(stdout).toBe('7');
});

it('stops a loop when GDB is interrupted, and ends when GDB does', async () => {
  const { status, stderr } = await debugged(
    'a.c',
    [
      ['tbreak main'],
      ['continue'],
      ['python import os, threading; threading.Timer(1, os.kill, [os.getpid(), 2]).start()'],
      ['continue', /SIGINT[^]*a.c:1/],
    ],
    { 'a.c': 'int main(void) { for (volatile int i = 0;; i++); }' },
  );
  expect([status, stderr]).toEqual([0, expect.stringContaining('GDB ended the run')]);
});

it('does what its page shows', async () => {
  const page = 'docs/gdb.md';
  const [, line] = /^pagewalk debug (.*) --gdb/m.exec(textOf(page));
  const script = [...textOf(page).matchAll(/^\(gdb\) (.*)/gm)].map(([, command]) => [command]);
  const { replies } = await debugged(line, script, filesOf(page));
  expectAsShown(page, [replies.join('')]);
});
