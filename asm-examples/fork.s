# Forks, and shows that copy-on-write copies only the pages that are written.
#
# The parent fills 16 pages. The child gets them all at no cost, and writes to 4, which are then
# copied. Each process prints the sum of its own pages: 16 + 4 * 9 for the child, 16 for the parent.
#
#   pagewalk run fork.s --explain-kind copy-on-write,process --explain-count 2
#   pagewalk run fork.s --frames 6
        .include "sys.inc"
PAGES   = 16
WRITTEN = 4

        .text
main:   move  $s7, $ra
        li    $a0, PAGES * 4096
        li    $v0, SYS_SBRK
        syscall
        move  $s0, $v0
        li    $a0, PAGES
        li    $a1, 1
        jal   set

        li    $v0, SYS_FORK
        syscall
        bnez  $v0, parent
        li    $a0, WRITTEN
        li    $a1, 10
        jal   set
        jal   sum
        jr    $s7

parent: li    $v0, SYS_WAIT
        syscall
        jal   sum
        jr    $s7

# Stores a1 in each of the first a0 pages.
set:    move  $t0, $s0
1:      sw    $a1, 0($t0)
        addiu $t0, $t0, 4096
        addiu $a0, $a0, -1
        bnez  $a0, 1b
        jr    $ra

# Prints the sum of the first word of every page.
sum:    li    $a0, 0
        move  $t0, $s0
        li    $t1, PAGES
1:      lw    $t2, 0($t0)
        addu  $a0, $a0, $t2
        addiu $t0, $t0, 4096
        addiu $t1, $t1, -1
        bnez  $t1, 1b
        li    $v0, SYS_PRINT_INT
        syscall
        li    $a0, '\n'
        li    $v0, SYS_PRINT_CHAR
        syscall
        jr    $ra
