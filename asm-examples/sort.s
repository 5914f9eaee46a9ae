# Sorts 1.5 MiB of numbers in 1 MiB of memory, and checks the result.
#
# The numbers are 1 to N in a scattered order, so the right answer is known: element i must be i.
# Quicksort has good locality. It sweeps a part from both ends, and once a part fits in memory the
# rest of its work takes no faults. Even so, the few faults take nearly all the time.
#
#   pagewalk run sort.s
#   pagewalk run sort.s -D N=50000 --frames 16 --preset ssd
#   pagewalk run sort.s -D N=50000 --frames 16 --compare mmu
        .include "sys.inc"
N      = 393216
STRIDE = 1000003                        # a prime larger than N

        .data
right:  .asciiz " numbers are in order\n"
wrong:  .asciiz "the sort failed\n"

        .text
main:   li    $a0, N * 4
        li    $v0, SYS_SBRK
        syscall
        move  $s0, $v0                  # s0 = the first element
        addu  $s1, $s0, $a0             # s1 = past the last
        li    $s2, N

        move  $t0, $s0
        li    $t1, 0
        li    $t2, STRIDE % N
fill:   addiu $t3, $t1, 1               # element i is 1 + (i * STRIDE) mod N
        sw    $t3, 0($t0)
        addu  $t1, $t1, $t2
        blt   $t1, $s2, within
        subu  $t1, $t1, $s2
within: addiu $t0, $t0, 4
        bne   $t0, $s1, fill

        move  $a0, $s0
        addiu $a1, $s1, -4
        jal   sort

        li    $a0, 0
check:  lw    $t0, 0($s0)
        addiu $a0, $a0, 1
        bne   $t0, $a0, failed
        addiu $s0, $s0, 4
        bne   $s0, $s1, check
        li    $v0, SYS_PRINT_INT
        syscall
        la    $a0, right
        li    $v0, SYS_PRINT_STRING
        syscall
        li    $v0, SYS_EXIT
        syscall

failed: la    $a0, wrong
        li    $v0, SYS_PRINT_STRING
        syscall
        li    $a0, 1
        li    $v0, SYS_EXIT2
        syscall

# Sorts the words from address a0 to address a1, both included.
sort:   bgeu  $a0, $a1, sorted
        subu  $t0, $a1, $a0
        srl   $t0, $t0, 3
        sll   $t0, $t0, 2
        addu  $t0, $t0, $a0
        lw    $t0, 0($t0)               # t0 = the pivot, from the middle
        addiu $t1, $a0, -4              # t1 moves up and t2 moves down until they meet
        addiu $t2, $a1, 4
up:     addiu $t1, $t1, 4
        lw    $t3, 0($t1)
        blt   $t3, $t0, up
down:   addiu $t2, $t2, -4
        lw    $t4, 0($t2)
        bgt   $t4, $t0, down
        bgeu  $t1, $t2, met
        sw    $t4, 0($t1)
        sw    $t3, 0($t2)
        b     up
met:    addiu $sp, $sp, -12
        sw    $ra, 0($sp)
        sw    $a1, 4($sp)
        sw    $t2, 8($sp)
        move  $a1, $t2
        jal   sort                      # the lower part
        lw    $ra, 0($sp)
        lw    $a1, 4($sp)
        lw    $a0, 8($sp)
        addiu $sp, $sp, 12
        addiu $a0, $a0, 4
        b     sort                      # the upper part
sorted: jr    $ra
