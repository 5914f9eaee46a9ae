# Touches one word in each of more pages than the TLB can hold, with no paging at all.
#
# 64 entries of 4 KiB reach only 256 KiB. Past that, a loop misses in the TLB at nearly every
# step, and the cost of a refill shows: a few cycles in hardware, a trap on MIPS. Larger pages
# reach further. With two processes, address space ids keep entries across a context switch.
#
#   pagewalk run tlb-reach.s --pin-text --compare mmu
#   pagewalk run tlb-reach.s --pin-text --mmu mips --page-size 16KiB
#   pagewalk run tlb-reach.s --pin-text --mmu mips --set tlb.replacement=lru --explain-kind tlb-miss
#   pagewalk run tlb-reach.s --pin-text -D PAGES=24 --copies 2 --set scheduler.quantum=5us --set tlb.asids=false
        .include "sys.inc"
PAGES  = 96
PASSES = 2000
STEP   = 4096 + 64                      # the extra line spreads the words over the cache's sets

        .text
main:   li    $a0, PAGES * STEP
        li    $v0, SYS_SBRK
        syscall
        addu  $t2, $v0, $a0
        li    $t3, PASSES
pass:   move  $t0, $v0
next:   lw    $t1, 0($t0)
        addiu $t0, $t0, STEP
        bne   $t0, $t2, next
        addiu $t3, $t3, -1
        bnez  $t3, pass
        jr    $ra
