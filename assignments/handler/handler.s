# Your answer goes here. As it stands it hands every exception to the kernel, which is right but slow.
#
# Only $k0, $k1 and .kdata are yours. kernel.inc names what you share with the kernel.
        .include "kernel.inc"

        .kdata
next:   .word 0                         # yours to use

# A miss. Only 32 instructions fit before the next vector.
        .ktext 0x80000000
miss:   j     page_fault

# Mod: a store through a read-only entry.
        .ktext 0x80000080
mod:    j     page_fault
