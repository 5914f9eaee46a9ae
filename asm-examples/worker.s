# Computes on each page of an array in turn: a job to run several of, until the machine thrashes.
#
# One copy leaves the CPU idle while it waits for the disk. A second computes in those gaps. Add
# more, and their working sets no longer fit: every touch faults and CPU use collapses. Load
# control runs a few at a time instead. Each round also reads one page of the executable, as a
# stand-in for a real job's input.
#
#   pagewalk run worker.s --frames 64 --preset ssd --set scheduler.quantum=100us
#   pagewalk run worker.s --frames 64 --preset ssd --set scheduler.quantum=100us --copies 3
#   pagewalk run worker.s --frames 64 --preset ssd --set scheduler.quantum=100us --copies 10
#   pagewalk run worker.s --frames 64 --preset ssd --set scheduler.quantum=100us --copies 10 --set loadControl.enabled=true --set workingSet.interval=2ms --set workingSet.window=100k --explain-kind process
        .include "sys.inc"
PAGES  = 12                             # the working set
ROUNDS = 40
PASSES = 6                              # over the working set, in each round
WORK   = 500                            # loop turns on each page

        .data
        .align 12
input:  .word 1 : ROUNDS * 1024

        .text
main:   li    $a0, PAGES * 4096
        li    $v0, SYS_SBRK
        syscall
        move  $s0, $v0
        addu  $s1, $s0, $a0
        la    $s2, input
        li    $s3, ROUNDS

round:  lw    $s4, 0($s2)               # a major fault, however much memory there is
        addiu $s2, $s2, 4096
        li    $s5, PASSES
pass:   move  $t0, $s0
page:   lw    $t1, 0($t0)
        li    $t2, WORK
work:   addiu $t2, $t2, -1
        bnez  $t2, work
        addu  $t1, $t1, $s4
        sw    $t1, 0($t0)
        addiu $t0, $t0, 4096
        bne   $t0, $s1, page
        addiu $s5, $s5, -1
        bnez  $s5, pass
        addiu $s3, $s3, -1
        bnez  $s3, round

        lw    $a0, 0($s0)               # ROUNDS * PASSES
        li    $v0, SYS_PRINT_INT
        syscall
        li    $a0, '\n'
        li    $v0, SYS_PRINT_CHAR
        syscall
        jr    $ra
