# Two processes add to one counter in shared memory, and the parent prints the total.
#
# A shared mapping is not copied by fork: both processes' entries name one frame. ll and sc make
# each addition safe from a context switch in its middle.
#
#   pagewalk run shared.s --set scheduler.quantum=5us --explain-kind minor
        .include "sys.inc"
EACH = 10000

        .text
main:   li    $a0, 4096
        li    $a1, MAP_READ | MAP_WRITE | MAP_SHARED
        li    $a2, -1                   # no file
        li    $a3, 0
        li    $v0, SYS_MMAP
        syscall
        move  $s0, $v0
        li    $v0, SYS_FORK
        syscall
        move  $s1, $v0

        li    $t1, EACH
add:    ll    $t0, 0($s0)
        addiu $t0, $t0, 1
        sc    $t0, 0($s0)
        beqz  $t0, add
        addiu $t1, $t1, -1
        bnez  $t1, add
        beqz  $s1, done                 # the child has finished

        li    $v0, SYS_WAIT
        syscall
        lw    $a0, 0($s0)
        li    $v0, SYS_PRINT_INT
        syscall
        li    $a0, '\n'
        li    $v0, SYS_PRINT_CHAR
        syscall
done:   jr    $ra
