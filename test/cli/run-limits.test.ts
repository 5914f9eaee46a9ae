/** At and past each limit of a run, with the host's heap capped. */
import { expect, it } from 'vitest';
import { workspace } from './installed.js';

const FILES = {
  'fork-loop.s': 'main: li $v0, 100\nsyscall\nb main\n',
  'fork-wait.s':
    'main: li $v0, 100\nsyscall\nblez $v0, done\nli $v0, 101\nsyscall\nb main\ndone: nop\n',
  'flood.s': `.data\ntext: .byte 120 : 60000\n.byte 0\n.text\nmain: la $a0, text\nli $v0, 4\nsyscall\nb main\n`,
  'hog.s': 'main: li $a0, 4096\nli $v0, 9\nsyscall\nsw $v0, 0($v0)\nb main\n',
  'recurse.s': 'main: addiu $sp, $sp, -8\nsw $ra, 0($sp)\njal main\n',
  'advise.s':
    'li $a0, 0x10000000\nli $a1, 3\nli $a2, -1\nli $v0, 104\nsyscall\nmove $a1, $a0\nmove $a0, $v0\nli $a2, 3\nagain: li $v0, 108\nsyscall\nb again\n',
  'big.toml': `# ${'x'.repeat(2 ** 20)}`,
};

it.each([
  ['hello.s --frames 983041', 64, /from 1 to 983,040/],
  ['hello.s --frames 983040 --page-size 1KiB', 0, /983,040 frames/],
  ['hello.s --frames 262145', 64, /limit of 1 GiB/],
  ['hello.s --set swap.size=3GiB', 64, /from 0B to 2GiB/],
  ['hello.s --copies 1025 --set limits.processes=1024', 64, /pass the limit of 1024/],
  ['hello.s --copies 1024 --set limits.processes=1024', 0, /1024 processes/],
  ['hello.s --max-output 65MiB', 64, /from 0B to 64MiB/],
  ['hello.s --config big.toml', 65, /larger than the limit of 1 MiB/],
  ['fork-loop.s --max-instructions 200k', 124, /limit is 256 processes/],
  ['fork-wait.s', 0, /32,767 processes in a run[^]*32767 processes/],
  ['flood.s --json report.json', 124, /limit of 16 MiB of output/],
  ['hog.s --set swap.size=64MiB', 137, /out of memory/],
  ['advise.s --timeout 300ms', 124, /stopped by --timeout/],
  [
    'fork-wait.s --frames 65536 --policy lru --set paging.allocation=equal --max-instructions 20k',
    124,
    /processes/,
  ],
  ['recurse.s', 139, /stack overflow/],
])('run %s exits with %d', (line, status, message) => {
  const result = workspace(FILES).pagewalk(`run ${line}`, { node: ['--max-old-space-size=384'] });
  expect([result.status, result.stderr]).toEqual([status, expect.stringMatching(message)]);
});
