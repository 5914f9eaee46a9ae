# Belady's anomaly: under FIFO, this program faults more with four frames than with three.
#
# It touches five pages in the order A B C D A B E A B C D E. --pin-text keeps the code out of the
# count, so the faults are the textbook's: 9 with three frames and 10 with four. The pages are
# never written, so each fault is a zero-fill. LRU cannot get worse with more frames.
#
#   pagewalk run belady.s --frames 3 --policy fifo --pin-text
#   pagewalk run belady.s --frames 4 --policy fifo --pin-text
#   pagewalk run belady.s --frames 4 --policy lru --pin-text
        .data
        .align 12
A:      .space 4096
B:      .space 4096
C:      .space 4096
D:      .space 4096
E:      .space 4096

        .text
main:   lw    $t0, A
        lw    $t0, B
        lw    $t0, C
        lw    $t0, D
        lw    $t0, A
        lw    $t0, B
        lw    $t0, E
        lw    $t0, A
        lw    $t0, B
        lw    $t0, C
        lw    $t0, D
        lw    $t0, E
        jr    $ra
