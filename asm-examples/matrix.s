# Sums one matrix by rows and then by columns: the same work, in two orders.
#
# A row is one page. By rows, a page is finished before the next is begun. By columns, each step
# lands on another page, and when the rows outnumber the frames every step faults. With memory
# to spare, the column order still loses, in the TLB and the caches. Compare the two phases.
#
#   pagewalk run matrix.s --frames 64
#   pagewalk run matrix.s --frames 256
        .include "sys.inc"
ROWS    = 128
COLUMNS = 128                           # the words used in each row
ROW     = 4096                          # bytes from one row to the next

        .data
byRows:    .asciiz "by rows"
byColumns: .asciiz "by columns"
        .align 12
matrix: .space ROWS * ROW

        .text
main:   move  $s7, $ra
        la    $s0, matrix
        li    $t0, 0                    # each element is its row's number
fill:   mul   $t1, $t0, ROW
        addu  $t1, $t1, $s0
        addiu $t2, $t1, COLUMNS * 4
cell:   sw    $t0, 0($t1)
        addiu $t1, $t1, 4
        bne   $t1, $t2, cell
        addiu $t0, $t0, 1
        bne   $t0, ROWS, fill

        la    $a0, byRows
        li    $s1, ROWS
        li    $s2, ROW
        li    $s3, COLUMNS
        li    $s4, 4
        jal   sum

        la    $a0, byColumns
        li    $s1, COLUMNS
        li    $s2, 4
        li    $s3, ROWS
        li    $s4, ROW
        jal   sum
        jr    $s7

# Starts the phase named a0 and prints the sum. The outer loop takes s1 steps of s2 bytes, and the
# inner one s3 steps of s4.
sum:    li    $v0, SYS_MARK
        syscall
        li    $a0, 0
        move  $t0, $s0
outer:  move  $t1, $t0
        move  $t2, $s3
inner:  lw    $t3, 0($t1)
        addu  $a0, $a0, $t3
        addu  $t1, $t1, $s4
        addiu $t2, $t2, -1
        bnez  $t2, inner
        addu  $t0, $t0, $s2
        addiu $s1, $s1, -1
        bnez  $s1, outer
        li    $v0, SYS_PRINT_INT
        syscall
        li    $a0, '\n'
        li    $v0, SYS_PRINT_CHAR
        syscall
        jr    $ra
