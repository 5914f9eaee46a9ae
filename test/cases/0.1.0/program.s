        .include "sys.inc"
        .data
pages:  .space 12288
phase:  .asciiz "reading"
        .text
main:   la   $s0, pages
        li   $t0, 14
        sw   $t0, 0($s0)
        sw   $t0, 4096($s0)
        sw   $t0, 8192($s0)
        la   $a0, phase
        li   $v0, SYS_MARK
        syscall
        lw   $t1, 0($s0)
        lw   $t2, 4096($s0)
        lw   $t3, 8192($s0)
        add  $a0, $t1, $t2
        add  $a0, $a0, $t3
        li   $v0, SYS_PRINT_INT
        syscall
        jr   $ra
