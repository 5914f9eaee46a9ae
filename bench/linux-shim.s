# The three SPIM system calls that the workloads make, for Linux. Written for GNU as.
# It is called with the return address in $k1. sbrk changes only $v0 and $k0, and the
# workloads need no register after print_int.
        .data
break:  .word heap
digits: .space 12
end:
        .bss
        .balign 4096
heap:   .space 32 * 1024 * 1024

        .text
        .globl shim
shim:   beq   $v0, 1, print
        beq   $v0, 9, sbrk
        li    $a0, 0
        li    $v0, 4001                 # exit
        syscall

sbrk:   lw    $v0, break
        addu  $k0, $v0, $a0
        sw    $k0, break
        jr    $k1

print:  la    $a1, end
        move  $t0, $a0
        bgez  $a0, digit
        negu  $t0, $a0
digit:  remu  $t1, $t0, 10
        divu  $t0, $t0, 10
        addiu $t1, $t1, '0'
        addiu $a1, $a1, -1
        sb    $t1, 0($a1)
        bnez  $t0, digit
        bgez  $a0, write
        li    $t1, '-'
        addiu $a1, $a1, -1
        sb    $t1, 0($a1)
write:  la    $a2, end
        subu  $a2, $a2, $a1
        li    $a0, 1
        move  $s0, $k1
        li    $v0, 4004                 # write
        syscall
        jr    $s0
