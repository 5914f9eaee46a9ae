# A small, mostly sleeping program, to run beside a large one.
#
# It wakes, touches its few pages, and sleeps again. Under global replacement the large program
# takes those pages while it sleeps, so it faults each time that it wakes. With a share of its
# own it keeps them, as it does if it outranks the other. Compare the first row
# of the table of processes.
#
#   pagewalk run neighbour.s --spawn scan.s --frames 32
#   pagewalk run neighbour.s --spawn scan.s --frames 32 --set paging.allocation=equal
#   pagewalk run neighbour.s --spawn scan.s --frames 32 --set paging.allocation=proportional
#   pagewalk run neighbour.s --spawn scan.s --frames 32 --set paging.allocation=priority --priority 1,3
#   pagewalk run neighbour.s --spawn scan.s --frames 32 --set paging.allocation=outrank --priority 2,1
#   pagewalk run neighbour.s --spawn scan.s --frames 32 --set paging.allocation=outrank --priority 1,2 --explain-kind outrank --explain-count 1
        .include "sys.inc"
PAGES = 6
WAKES = 6
NAP   = 1000                            # milliseconds

        .text
main:   li    $a0, PAGES * 4096
        li    $v0, SYS_SBRK
        syscall
        move  $s0, $v0
        addu  $s1, $s0, $a0
        li    $s2, WAKES
wake:   move  $t0, $s0
page:   sw    $s2, 0($t0)
        addiu $t0, $t0, 4096
        bne   $t0, $s1, page
        li    $a0, NAP
        li    $v0, SYS_SLEEP
        syscall
        addiu $s2, $s2, -1
        bnez  $s2, wake
        jr    $ra
