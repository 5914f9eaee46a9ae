# Times one load five ways: a TLB hit, a TLB miss, a zero-fill, a clean fault and a dirty fault.
#
# It reads the cycle counter before and after each load, and takes away what the same steps cost
# around an instruction that touches no data. The five answers span seven powers of ten. It sizes
# its work from the machine's frames; the TLB miss needs more frames than the TLB has entries.
#
#   pagewalk run costs.s --pin-text --quiet
#   pagewalk run costs.s --pin-text --quiet --preset ssd --mmu mips
        .include "sys.inc"
PAGE = 4096

# Sets s0 to the cycles around one instruction, less s1. It starts a 64-byte cache line, so that
# no fetch misses while the clock runs.
        .macro time (%op, %operand)
        .align 6
        li    $a0, COUNTER_CYCLES
        li    $v0, SYS_COUNTER
        syscall
        move  $s0, $v0
        %op   $t9, %operand
        li    $v0, SYS_COUNTER
        syscall
        subu  $s0, $v0, $s0
        subu  $s0, $s0, $s1
        .end_macro

        .text
main:   move  $s7, $ra
        li    $a0, COUNTER_FRAMES
        li    $v0, SYS_COUNTER
        syscall
        mul   $s2, $v0, PAGE            # s2 = the size of memory
        sll   $a0, $s2, 2
        li    $v0, SYS_SBRK
        syscall
        move  $s3, $v0                  # s3 = the page that is timed; others follow it

        li    $s1, 0
        time  (lui, 0)                  # an instruction that touches no data
        move  $s1, $s0

        move  $a1, $s3                  # the first touch of a page
        jal   load
        move  $t5, $s0
        jal   load                      # the same word again
        move  $t3, $s0

        sw    $s3, 0($s3)               # now it has contents, which must go to swap
        addiu $a2, $s3, PAGE            # read enough pages to push it out of the TLB only
        subu  $a3, $s2, PAGE
        jal   reads
        jal   load
        move  $t4, $s0

        addiu $a2, $s3, PAGE            # push it out of memory, and leave memory clean
        sll   $a3, $s2, 1
        jal   reads
        jal   load
        move  $t6, $s0

        addiu $a2, $s3, PAGE            # push it out again, and leave memory dirty
        sll   $a3, $s2, 1
        jal   writes
        jal   load
        move  $t7, $s0

        la    $a0, hit
        move  $a1, $t3
        jal   print
        la    $a0, miss
        move  $a1, $t4
        jal   print
        la    $a0, zero
        move  $a1, $t5
        jal   print
        la    $a0, clean
        move  $a1, $t6
        jal   print
        la    $a0, dirty
        move  $a1, $t7
        jal   print
        jr    $s7

# Sets s0 to what a load from a1 costs.
load:   time  (lw, 0($a1))
        jr    $ra

# Read, or write, one word in each page of the a3 bytes at a2. The word is not the page's first, so
# that the timed word stays in the cache.
reads:  addu  $a3, $a3, $a2
1:      lw    $t0, 2048($a2)
        addiu $a2, $a2, PAGE
        bne   $a2, $a3, 1b
        jr    $ra
writes: addu  $a3, $a3, $a2
1:      sw    $a2, 2048($a2)
        addiu $a2, $a2, PAGE
        bne   $a2, $a3, 1b
        jr    $ra

# Prints the string at a0 and the number a1.
print:  li    $v0, SYS_PRINT_STRING
        syscall
        move  $a0, $a1
        li    $v0, SYS_PRINT_INT
        syscall
        la    $a0, cycles
        li    $v0, SYS_PRINT_STRING
        syscall
        jr    $ra

        .data
hit:    .asciiz "TLB hit      "
miss:   .asciiz "TLB miss     "
zero:   .asciiz "zero-fill    "
clean:  .asciiz "clean fault  "
dirty:  .asciiz "dirty fault  "
cycles: .asciiz " cycles\n"
