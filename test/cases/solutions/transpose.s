# Takes the source in bands of rows that stay resident, and passes over the result once for each.
BAND = 32
        .text
        .globl transpose
transpose:
        sll   $t9, $a2, 2
        li    $t7, 0                    # t7 = the band's first row
band:   addiu $t8, $t7, BAND            # t8 = just past its last
        ble   $t8, $a2, fits
        move  $t8, $a2
fits:   li    $t1, 0
column: move  $t0, $t7
word:   mul   $t2, $t0, $t9
        sll   $t3, $t1, 2
        addu  $t2, $t2, $t3
        addu  $t2, $t2, $a0
        lw    $t4, 0($t2)
        mul   $t2, $t1, $t9
        sll   $t3, $t0, 2
        addu  $t2, $t2, $t3
        addu  $t2, $t2, $a1
        sw    $t4, 0($t2)
        addiu $t0, $t0, 1
        blt   $t0, $t8, word
        addiu $t1, $t1, 1
        blt   $t1, $a2, column
        move  $t7, $t8
        blt   $t7, $a2, band
        jr    $ra
