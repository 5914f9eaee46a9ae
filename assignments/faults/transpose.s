# Your answer goes here. As it stands it is right, but it faults far too often.
#
# transpose copies the N by N matrix of words at a0 to a1, with rows and columns exchanged; N is in
# a2. Both are stored row after row. It must leave the s registers as it found them.
        .text
        .globl transpose
transpose:
        sll   $t9, $a2, 2               # t9 = the bytes in a row
        li    $t0, 0                    # t0 = the row of the source
row:    li    $t1, 0                    # t1 = its column
word:   mul   $t2, $t0, $t9
        sll   $t3, $t1, 2
        addu  $t2, $t2, $t3
        addu  $t2, $t2, $a0
        lw    $t4, 0($t2)               # source[t0][t1]
        mul   $t2, $t1, $t9
        sll   $t3, $t0, 2
        addu  $t2, $t2, $t3
        addu  $t2, $t2, $a1
        sw    $t4, 0($t2)               # result[t1][t0]
        addiu $t1, $t1, 1
        blt   $t1, $a2, word
        addiu $t0, $t0, 1
        blt   $t0, $a2, row
        jr    $ra
