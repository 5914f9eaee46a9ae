# A child takes memory until there is none, and the kernel kills it. Its parent lives.
#
# When every page that could be evicted is dirty and swap is full, no fault can be served. The
# kernel kills the largest process. The parent prints its child's exit code, 137.
#
#   pagewalk run out-of-memory.s --frames 16 --set swap.size=128KiB --explain-kind process
        .include "sys.inc"
PAGES = 1000                            # it stops here if memory does not run out

        .text
main:   li    $v0, SYS_FORK
        syscall
        beqz  $v0, child
        li    $v0, SYS_WAIT
        syscall
        move  $a0, $v1
        li    $v0, SYS_PRINT_INT
        syscall
        li    $a0, '\n'
        li    $v0, SYS_PRINT_CHAR
        syscall
        jr    $ra

child:  li    $t0, PAGES
grow:   li    $a0, 4096
        li    $v0, SYS_SBRK             # sbrk only promises memory
        syscall
        sw    $v0, 0($v0)               # the store is what needs a frame
        addiu $t0, $t0, -1
        bnez  $t0, grow
        jr    $ra
