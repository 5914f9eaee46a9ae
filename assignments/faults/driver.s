# Tries your transpose. Do not change this file: the grader uses its own copy.
#
# It reads a size N and a seed, fills an N by N matrix of words, and calls transpose. Then it prints
# a checksum of the result, which depends on every word and on its place.
        .include "sys.inc"
        .text
        .globl main
main:   li    $v0, SYS_READ_INT
        syscall
        move  $s0, $v0                  # s0 = N
        li    $v0, SYS_READ_INT
        syscall
        move  $t1, $v0                  # t1 = the last number made
        mul   $s1, $s0, $s0
        sll   $s1, $s1, 2               # s1 = the bytes in a matrix
        sll   $a0, $s1, 1
        li    $v0, SYS_SBRK
        syscall
        move  $a0, $v0                  # the source
        addu  $s2, $a0, $s1             # s2 = the result, just after it

        move  $t0, $a0
fill:   mul   $t1, $t1, 69069
        addiu $t1, $t1, 1
        sw    $t1, 0($t0)
        addiu $t0, $t0, 4
        bne   $t0, $s2, fill

        move  $a1, $s2
        move  $a2, $s0
        jal   transpose

        addu  $s1, $s1, $s2
        li    $a0, 0
check:  lw    $t0, 0($s2)
        mul   $a0, $a0, 31
        addu  $a0, $a0, $t0
        srl   $t0, $a0, 15
        xor   $a0, $a0, $t0
        addiu $s2, $s2, 4
        bne   $s2, $s1, check
        li    $v0, SYS_PRINT_HEX
        syscall
        li    $v0, SYS_EXIT
        syscall
