# Visits its pages in the same shuffled order on every round, and computes at each.
#
# The next page is never the neighbour, so most of what read-ahead brings is evicted unused.
# The order repeats, though. A kernel that remembers which page followed this one last time can
# read it while the program computes, and most of the wait for the disk is gone.
#
#   pagewalk run tour.s --frames 16 --preset ssd
#   pagewalk run tour.s --frames 16 --preset ssd --set paging.readAhead=3
#   pagewalk run tour.s --frames 16 --preset ssd --set paging.prefetchHistory=1
        .include "sys.inc"
PAGES  = 64                             # a power of two
ROUNDS = 10
WORK   = 60000                          # turns of a loop at each page

        .text
main:   li    $a0, PAGES * 4096
        li    $v0, SYS_SBRK
        syscall
        move  $s0, $v0                  # s0 = the first page
        addu  $t1, $s0, $a0
fill:   sw    $v0, 0($v0)               # give every page contents, so that a miss needs the disk
        addiu $v0, $v0, 4096
        bne   $v0, $t1, fill

        li    $s1, 0                    # s1 = the number of the page
        li    $s2, ROUNDS * PAGES
visit:  sll   $t0, $s1, 12
        addu  $t0, $t0, $s0
        lw    $t1, 0($t0)
        li    $t2, WORK
work:   addiu $t2, $t2, -1
        bnez  $t2, work
        mul   $s1, $s1, 13              # 13n + 7 comes to every page once in a round
        addiu $s1, $s1, 7
        andi  $s1, $s1, PAGES - 1
        addiu $s2, $s2, -1
        bnez  $s2, visit
        jr    $ra
