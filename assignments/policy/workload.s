# The program that your policy is tried on. Do not change this file: the grader uses its own copy.
#
# It has three groups of pages, and each case of expect.toml sets their sizes. Every round reads a hot
# page at random three times, then writes a written page or reads a cold page, also at random. With
# LOOP = 1 it takes the cold pages in order instead. It prints the sum of all that it read.
        .include "sys.inc"
HOT     = 12
WRITTEN = 0
COLD    = 60
LOOP    = 0
ROUNDS  = 4000
PAGES   = HOT + WRITTEN + COLD

# Sets t0 to a random number below %bound. The generator's state is in s1.
        .macro below (%bound)
        mul   $s1, $s1, 69069
        addiu $s1, $s1, 1
        li    $t0, %bound
        multu $s1, $t0
        mfhi  $t0
        .end_macro

# Adds the first word of page t0 to the sum in a0, and leaves its address in t1.
        .macro read_page
        sll   $t1, $t0, 12
        addu  $t1, $t1, $s0
        lw    $t2, 0($t1)
        addu  $a0, $a0, $t2
        .end_macro

        .text
main:   li    $a0, PAGES * 4096
        li    $v0, SYS_SBRK
        syscall
        move  $s0, $v0
        li    $t0, 0
fill:   read_page                       # each page holds its own number
        sw    $t0, 0($t1)
        addiu $t0, $t0, 1
        bne   $t0, PAGES, fill

        li    $a0, 0
        li    $s1, 1
        li    $s2, 0                    # s2 = the round
round:  li    $s3, 3
hot:    below (HOT)
        read_page
        addiu $s3, $s3, -1
        bnez  $s3, hot
        below (WRITTEN + COLD)
        li    $t3, LOOP
        beqz  $t3, chosen
        rem   $t0, $s2, WRITTEN + COLD
chosen: addiu $t0, $t0, HOT
        read_page
        bge   $t0, HOT + WRITTEN, next
        sw    $t2, 0($t1)
next:   addiu $s2, $s2, 1
        bne   $s2, ROUNDS, round

        li    $v0, SYS_PRINT_INT
        syscall
        jr    $ra
