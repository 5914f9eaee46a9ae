# The program that your handler is tried on. Do not change this file: the grader uses its own copy.
#
# First it reads 60 pages round and round. Then it passes three times over COLD more pages, and adds
# to every fourth. With FORK = 1 a child makes the last two as well, on its own copy of the pages.
# Each process prints the sum of all that it read.
        .include "sys.inc"
HOT    = 60
ROUNDS = 200
COLD   = 4
FORK   = 0

        .data
hot:    .space HOT * 4096
cold:   .space COLD * 4096
end:

        .text
main:   li    $s0, 0                    # s0 = the sum
        li    $s1, ROUNDS
        la    $s2, cold
        la    $s3, end
round:  la    $t0, hot
read:   lw    $t1, 0($t0)
        addu  $s0, $s0, $t1
        addiu $t0, $t0, 4096
        bne   $t0, $s2, read
        addiu $s1, $s1, -1
        bnez  $s1, round

        jal   pass
        li    $t0, FORK
        beqz  $t0, rest
        li    $v0, SYS_FORK
        syscall
        beqz  $v0, rest
        li    $v0, SYS_WAIT
        syscall
rest:   jal   pass
        jal   pass
        move  $a0, $s0
        li    $v0, SYS_PRINT_INT
        syscall
        li    $a0, '\n'
        li    $v0, SYS_PRINT_CHAR
        syscall
        li    $v0, SYS_EXIT
        syscall

pass:   move  $t0, $s2
page:   lw    $t1, 0($t0)
        addu  $s0, $s0, $t1
        andi  $t2, $t0, 3 * 4096
        bnez  $t2, skip
        addiu $t1, $t1, 1
        sw    $t1, 0($t0)
skip:   addiu $t0, $t0, 4096
        bne   $t0, $s3, page
        jr    $ra
