# Keeps both bits, and fills the TLB's entries in turn, so that all 64 are used.
        .include "kernel.inc"
        .kdata
next:   .word 0
entry:  .word 0                         # the page table's

        .macro get (%to, %label)
        lui   %to, %hi(%label)
        lw    %to, %lo(%label)(%to)
        .end_macro

# k0 = word k0 of the table at physical address k1.
        .macro look_up
        sll   $k0, $k0, 2
        addu  $k1, $k1, $k0
        lui   $k0, %hi(PHYSICAL)
        addu  $k1, $k1, $k0
        lw    $k0, 0($k1)
        andi  $k1, $k0, PTE_PRESENT
        beqz  $k1, page_fault
        .end_macro

# Adds to the frame's bits, and leaves them in k0.
        .macro mark (%bits)
        get   ($k0, entry)
        srl   $k0, $k0, 12
        lui   $k1, %hi(core_map)
        addu  $k1, $k1, $k0
        lbu   $k0, %lo(core_map)($k1)
        ori   $k0, $k0, %bits
        sb    $k0, %lo(core_map)($k1)
        .end_macro

        .ktext 0x80000000
        j     walk
        .ktext 0x80000080
walk:   get   ($k1, page_directory)
        mfc0  $k0, BadVAddr
        srl   $k0, $k0, 22
        look_up
        srl   $k1, $k0, 12
        sll   $k1, $k1, 12
        mfc0  $k0, BadVAddr
        sll   $k0, $k0, 10
        srl   $k0, $k0, PAGE_SHIFT + 10
        look_up
        lui   $k1, %hi(entry)
        sw    $k0, %lo(entry)($k1)
        mfc0  $k1, Cause
        andi  $k1, $k1, 4
        beqz  $k1, load
        andi  $k0, $k0, PTE_WRITABLE
        beqz  $k0, page_fault
        mark  (FRAME_USED | FRAME_DIRTY)
        j     fill
load:   mark  (FRAME_USED)

# Stores pass only if the page is both dirty and writable. Both are bit 1.
fill:   get   ($k1, entry)
        and   $k0, $k0, $k1
        andi  $k0, $k0, FRAME_DIRTY
        sll   $k0, $k0, 9
        ori   $k0, $k0, TLB_VALID
        srl   $k1, $k1, 12
        sll   $k1, $k1, 12
        or    $k0, $k0, $k1
        mtc0  $k0, EntryLo
        tlbp
        mfc0  $k0, Index
        bgez  $k0, write
        lui   $k1, %hi(next)
        lw    $k0, %lo(next)($k1)
        addiu $k0, $k0, 0x100
        andi  $k0, $k0, 0x3f00
        sw    $k0, %lo(next)($k1)
        mtc0  $k0, Index
write:  tlbwi
        eret
