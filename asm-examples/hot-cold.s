# Reads and writes at random, with nine references in ten going to a tenth of the pages.
#
# A policy that remembers use keeps the hot pages; fifo and random do not. Set HOT_PERCENT to 10 for
# no locality at all: then no policy helps. Read-ahead evicts hot pages for nothing, unless it is kept
# to free frames. With SPACING at 16 its words lie far apart, and a larger page only holds more that
# it does not need.
#
#   pagewalk run hot-cold.s --frames 24 --pin-text
#   pagewalk run hot-cold.s --frames 24 --pin-text --policy fifo
#   pagewalk run hot-cold.s --frames 24 --pin-text --policy min
#   pagewalk run hot-cold.s --frames 24 --pin-text --set tracking.dirtyBit=false
#   pagewalk run hot-cold.s --frames 24 --pin-text --set tracking.dropTlbEntry=false
#   pagewalk run hot-cold.s --frames 24 --pin-text --set paging.readAhead=7
#   pagewalk run hot-cold.s --frames 24 --pin-text --set paging.readAhead=7 --set paging.prefetchFreeOnly=true
        .include "sys.inc"
PAGES         = 100
HOT_PAGES     = PAGES / 10
HOT_PERCENT   = 90
WRITE_PERCENT = 20
REFERENCES    = 20000
SPACING       = 12                      # the words that it uses are 2^12 bytes apart

# Sets t0 to a random number below %bound. The generator is xorshift, with its state in s1.
        .macro below (%bound)
        sll   $t0, $s1, 13
        xor   $s1, $s1, $t0
        srl   $t0, $s1, 17
        xor   $s1, $s1, $t0
        sll   $t0, $s1, 5
        xor   $s1, $s1, $t0
        li    $t0, %bound
        multu $s1, $t0
        mfhi  $t0
        .end_macro

        .text
main:   li    $a0, PAGES << SPACING
        li    $v0, SYS_SBRK
        syscall
        move  $s0, $v0
        addu  $t1, $s0, $a0
fill:   sw    $v0, 0($v0)               # give every page contents, so that a miss needs the disk
        addu  $v0, $v0, 1 << SPACING
        bne   $v0, $t1, fill

        li    $s1, 2463534242
        li    $s2, REFERENCES
next:   below (100)
        bge   $t0, HOT_PERCENT, cold
        below (HOT_PAGES)
        b     chosen
cold:   below (PAGES - HOT_PAGES)
        addiu $t0, $t0, HOT_PAGES
chosen: sll   $t1, $t0, SPACING
        addu  $t1, $t1, $s0
        lw    $t2, 0($t1)
        below (100)
        bge   $t0, WRITE_PERCENT, done
        sw    $t2, 0($t1)
done:   addiu $s2, $s2, -1
        bnez  $s2, next
        jr    $ra
