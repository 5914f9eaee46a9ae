# The four ways a MIPS kernel learns use and dirty bits: read miss, write miss, Mod and use bit.
#
# Run it in two frames and read the story of each access. The same program on the other two MMUs
# takes the same page faults, but learns the bits in other ways.
#
#   pagewalk run bits.s --frames 2 --pin-text --mmu mips --explain-count all
#   pagewalk run bits.s --frames 2 --pin-text --mmu emulated --explain-kind use-bit,dirty-bit
#   pagewalk run bits.s --frames 2 --pin-text --compare mmu
        .data
        .align 12
A:      .space 4096
B:      .space 4096
C:      .space 4096

        .text
main:   lw    $t0, A                    # read miss: A comes in used, clean and read-only
        sw    $t0, A                    # Mod trap: A becomes dirty and writable
        sw    $t0, B                    # write miss: B comes in dirty at once, with no Mod
        lw    $t0, C                    # the hand clears both use bits, and evicts A
        lw    $t0, B                    # B is resident, but traps so that it is marked used
        jr    $ra
