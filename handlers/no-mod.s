# A TLB handler that never takes a Mod trap, and pays in write-backs.
#
#   pagewalk run hot-cold.s --frames 24 --compare handlers/full.s,handlers/no-mod.s
#
# It lets stores through from the start, so it cannot tell whether one came. It
# must call every writable page dirty, and the pager then writes each of them out.
# It has no code at 0x80000080.
#
# Only $k0 and $k1 are ours. What follows each branch does no harm in a delay
# slot, so the file works with --delay-slots too.

        .include "kernel.inc"

TABLE_BYTES = (0x400000 >> PAGE_SHIFT) * 4      # a table maps 4 MiB

# ---- A miss. The trap has put the page and the process's id in EntryHi.
        .ktext 0x80000000
miss:   lui   $k1, %hi(page_directory)  # plain "lw $k1, page_directory" uses $at
        lw    $k1, %lo(page_directory)($k1)
        mfc0  $k0, BadVAddr
        srl   $k0, $k0, 22              # the index into the directory
        sll   $k0, $k0, 2
        addu  $k1, $k1, $k0
        lui   $k0, %hi(PHYSICAL)        # tables are at physical addresses
        addu  $k1, $k1, $k0
        lw    $k1, 0($k1)               # the directory's entry
        beqz  $k1, page_fault           # no table, so no page
        addu  $k1, $k1, $k0
        srl   $k1, $k1, 12              # drop its flags
        sll   $k1, $k1, 12
        mfc0  $k0, Context              # the page's number, times 4
        andi  $k0, $k0, TABLE_BYTES - 4
        addu  $k1, $k1, $k0
        lw    $k0, 0($k1)               # the table's entry
        andi  $k1, $k0, PTE_PRESENT
        beqz  $k1, page_fault           # the kernel must bring the page in

        andi  $k1, $k0, PTE_WRITABLE    # make it an EntryLo, with all that it allows
        sll   $k1, $k1, 9               # PTE_WRITABLE becomes TLB_WRITABLE
        ori   $k1, $k1, TLB_VALID
        srl   $k0, $k0, 12              # both have the frame in 31:12
        sll   $k0, $k0, 12
        or    $k1, $k1, $k0
        mtc0  $k1, EntryLo

        andi  $k0, $k1, TLB_WRITABLE
        beqz  $k0, read_only
        srl   $k0, $k1, 12              # the frame
        lui   $k1, %hi(core_map)
        addu  $k1, $k1, $k0
        li    $k0, FRAME_USED | FRAME_DIRTY
        sb    $k0, %lo(core_map)($k1)   # dirty, for all that we will ever know
        tlbwr
        eret

read_only:
        mfc0  $k0, Cause
        andi  $k0, $k0, 4               # set in TLBS (3 << 2), not in TLBL (2 << 2)
        bnez  $k0, page_fault           # copy-on-write, or a real violation
        srl   $k0, $k1, 12              # the frame
        lui   $k1, %hi(core_map)
        addu  $k1, $k1, $k0
        lbu   $k0, %lo(core_map)($k1)   # another process may have made it dirty
        ori   $k0, $k0, FRAME_USED
        sb    $k0, %lo(core_map)($k1)
        tlbwr
        eret
