# A TLB handler to finish: it walks the table, and keeps neither bit.
#
#   pagewalk run hot-cold.s --frames 24 --handler handlers/starter.s --check
#
# With ample memory it works as it is. With little, the pager takes changed pages
# for clean ones and throws them away. Do the three TODOs.
#
# The core map has a byte for each frame, with FRAME_USED and FRAME_DIRTY. With a
# frame's number in $k0, this loads its byte:
#
#       lui   $k1, %hi(core_map)
#       addu  $k1, $k1, $k0
#       lbu   $k0, %lo(core_map)($k1)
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
        j     bits                      # only 32 instructions fit before the next vector
        nop

# ---- Mod: the TLB has the page, read-only. It needs the same walk. We load no
# invalid entries, so nothing else comes here.
        .ktext 0x80000080
mod:    j     miss
        nop

# ---- Cause has the code in 6:2: Mod is 001, TLBL 010 and TLBS 011.
# $k1 is a copy of EntryLo.
bits:   mfc0  $k0, Cause
        andi  $k0, $k0, 4               # set for a store
        bnez  $k0, store

read:   srl   $k0, $k1, 12              # the frame
        # TODO 1: set the frame's use bit, and leave its dirty bit as it is.
        # TODO 2: if the frame is clean, clear TLB_WRITABLE in EntryLo.
insert: tlbwr
        eret                            # the instruction starts again

store:  andi  $k0, $k1, TLB_WRITABLE
        beqz  $k0, page_fault           # copy-on-write, or a real violation
        srl   $k0, $k1, 12              # the frame
        # TODO 3: set the frame's use bit and its dirty bit.
        mfc0  $k0, Cause
        andi  $k0, $k0, 8               # set in TLBS, clear in Mod
        bnez  $k0, insert
        tlbp                            # Mod: find the old entry,
        tlbwi                           # and replace it. Never add a second
        eret
