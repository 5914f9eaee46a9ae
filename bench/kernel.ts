/** The kernel's options on large systems, each against the same run without it. */
import { mkdirSync, rmSync } from 'node:fs';
import {
  inScratch,
  pagewalk,
  printTable,
  race,
  type Ratio,
  save,
  type Simulated,
} from './measure.js';

const MEGABYTE = 1e6;

const PRELUDE = `
        .include "sys.inc"
        .macro sys (%number, %a, %b, %c)
        li    $a0, %a
        li    $a1, %b
        li    $a2, %c
        li    $v0, %number
        syscall
        .end_macro
`;

/** Loads or stores a word in each page of `bytes`, from `$s0` on. */
const touch = (access: 'lw $t2' | 'sw $t0', bytes: number, pageSize: number): string => `
        move  $t0, $s0
        addu  $t1, $s0, ${bytes}
next:   ${access}, 0($t0)
        addiu $t0, $t0, ${pageSize}
        bne   $t0, $t1, next`;

/** Forks `count` children that go to `child`, and waits for them. */
const family = (count: number): string => `
        li    $s1, ${count}
again:  sys (SYS_FORK, 0, 0, 0)
        beqz  $v0, child
        addiu $s1, $s1, -1
        bnez  $s1, again
wait:   sys (SYS_WAIT, 0, 0, 0)
        bgtz  $v0, wait
        jr    $ra`;

const heap = (bytes: number): string => `main: sys (SYS_SBRK, ${bytes}, 0, 0)\n move $s0, $v0`;

function simulate(source: string, ...words: string[]): Simulated {
  rmSync(inScratch('files'), { recursive: true, force: true });
  mkdirSync(inScratch('files'));
  return pagewalk([save('kernel.s', PRELUDE + source), '--files', 'files', ...words]);
}

const CROWD = `${heap(20 * 4096)}${family(1000)}
child:  li    $s2, 3
pass:   ${touch('sw $t0', 20 * 4096, 4096)}
        sys (SYS_YIELD, 0, 0, 0)
        addiu $s2, $s2, -1
        bnez  $s2, pass
        jr    $ra`;

const HEAP = `${heap(2 ** 27)}${touch('sw $t0', 2 ** 27, 1024)}`;

const FLUSH = `
        .data
name:   .asciiz "large"
        .text
main:   la    $a0, name
        li    $a1, 2
        li    $v0, SYS_OPEN
        syscall
        li    $a3, 0
        sys (SYS_MMAP, ${2 ** 25}, MAP_READ | MAP_WRITE | MAP_SHARED, 3)
        move  $s0, $v0${touch('sw $t0', 2 ** 25, 1024)}`;

const FORKS = `${heap(2 ** 26)}${touch('lw $t2', 2 ** 26, 4096)}${family(250)}
child:  sys (SYS_SLEEP, 100000, 0, 0)
        jr    $ra`;

const OPTIONS: readonly [label: string, source: string, machine: string, option: string][] = [
  [
    'Equal shares among 1,000 processes',
    CROWD,
    '--frames 200000 --set limits.processes=1024',
    'paging.allocation=equal',
  ],
  ['Load control, with 131,072 pages', HEAP, '--page-size 1KiB', 'loadControl.enabled=true'],
  [
    'The elevator, with 32,768 writes waiting',
    FLUSH,
    '--page-size 1KiB --frames 70000',
    'disk.order=elevator',
  ],
];

const timed = OPTIONS.map(([label, source, machine, option]) => {
  const runs = [[], ['--set', option]].map(
    (more) => () => simulate(source, ...machine.split(' '), ...more),
  );
  const [without, having] = race(2, runs).map(({ seconds }) => seconds);
  return [label, without, having, having / without] as const;
});
printTable(
  "The kernel's options, in seconds",
  ['Option', 'Without', 'With', 'Ratio'],
  timed.map((row) => [...row]),
);

const peak = simulate(FORKS).peakBytes / MEGABYTE;
const bound = 150 + (1.5 * 2 ** 26) / MEGABYTE;
printTable(
  'Host memory, in MB',
  ['Run', 'Peak', 'Bound'],
  [['250 children of 64 MiB', peak, bound]],
);

export const ratios: Ratio[] = [
  ...timed.map(([label, , , ratio]): Ratio => [`${label}, to the run without`, ratio, 2]),
  ['Memory for 250 children of 64 MiB, to its bound', peak / bound, 1],
];
