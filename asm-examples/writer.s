# Dirties one page after another, and computes in between: a job for the page-out daemon.
#
# Left alone, each fault waits for its victim's write and then for its own read. The daemon does
# the writes while the program computes, so a fault waits only for its read. A cleaning hand meets
# a whole turn of dirty pages at once, and the next read queues behind their writes, unless the
# elevator lets neighbouring slots share one seek. Clustering writes a victim's dirty neighbours in
# the same request, so the next victims are clean. Watch the major faults' mean cost and its parts.
#
#   pagewalk run writer.s --frames 32 --preset ssd
#   pagewalk run writer.s --frames 32 --preset ssd --set daemon.enabled=true --explain-kind daemon --explain-count 1
#   pagewalk run writer.s --frames 32 --preset ssd --set paging.cleaning=true
#   pagewalk run writer.s --frames 32 --preset ssd --set paging.cleaning=true --set disk.order=elevator
#   pagewalk run writer.s --frames 32 --preset ssd --set paging.writeCluster=8
#   pagewalk run writer.s --frames 32 --preset ssd --set disk.writeErrorRate=20% --set disk.readErrorRate=2%
        .include "sys.inc"
PAGES  = 48
PASSES = 3
WORK   = 150000                         # loop turns on each page: 0.3 ms

        .text
main:   li    $a0, PAGES * 4096
        li    $v0, SYS_SBRK
        syscall
        move  $s0, $v0
        addu  $s1, $s0, $a0
        li    $s2, PASSES
        li    $a0, 0
pass:   move  $t0, $s0
page:   lw    $t1, 0($t0)
        addiu $t1, $t1, 1
        sw    $t1, 0($t0)
        addu  $a0, $a0, $t1
        li    $t2, WORK
work:   addiu $t2, $t2, -1
        bnez  $t2, work
        addiu $t0, $t0, 4096
        bne   $t0, $s1, page
        addiu $s2, $s2, -1
        bnez  $s2, pass

        li    $v0, SYS_PRINT_INT        # PAGES * (1 + 2 + ... + PASSES)
        syscall
        li    $a0, '\n'
        li    $v0, SYS_PRINT_CHAR
        syscall
        jr    $ra
