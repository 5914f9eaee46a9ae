# Fills an array and then reads it from end to end, again and again.
#
# With room for the array, each page faults once. One frame short, a loop is the worst case for
# clock, fifo and lru: each evicts the page that is needed soonest, so every page faults on every
# pass. Read-ahead suits a scan, because one seek brings several pages.
#
#   pagewalk run scan.s --frames 64 --pin-text
#   pagewalk run scan.s --frames 63 --pin-text
#   pagewalk run scan.s --frames 63 --pin-text --policy mru
#   pagewalk run scan.s --frames 32 --set paging.readAhead=7 --explain-kind prefetch --explain-count 1
        .include "sys.inc"
PAGES  = 64
PASSES = 8
BYTES  = PAGES * 4096

        .text
main:   li    $a0, BYTES
        li    $v0, SYS_SBRK
        syscall
        move  $s0, $v0                  # s0 = the array
        addu  $s1, $s0, $a0             # s1 = its end

        move  $t0, $s0
        li    $t1, 1
fill:   sw    $t1, 0($t0)
        addiu $t0, $t0, 4
        bne   $t0, $s1, fill

        li    $s2, PASSES
        li    $a0, 0                    # a0 = the sum
pass:   move  $t0, $s0
next:   lw    $t1, 0($t0)
        addu  $a0, $a0, $t1
        addiu $t0, $t0, 4
        bne   $t0, $s1, next
        addiu $s2, $s2, -1
        bnez  $s2, pass

        li    $v0, SYS_PRINT_INT        # PASSES times the number of words
        syscall
        li    $a0, '\n'
        li    $v0, SYS_PRINT_CHAR
        syscall
        jr    $ra
