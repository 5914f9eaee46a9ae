# Four pages take turns in three frames.
#
# Nothing starts in memory, so the very
# first fetch faults. The third store
# needs a victim, and the loads bring
# the pages back from swap.
#
#   pagewalk run first-fault.s --frames 3 --explain

        .data
a:      .space 4096     # a page each
b:      .space 4096
c:      .space 4096

        .text
main:   la   $s0, a+40
        li   $t0, 14
        sw   $t0, 0($s0)      # a
        sw   $t0, 4096($s0)   # b
        sw   $t0, 8192($s0)   # c

        lw   $t1, 0($s0)      # a again
        lw   $t2, 4096($s0)   # b again
        lw   $t3, 8192($s0)   # c again
        add  $a0, $t1, $t2
        add  $a0, $a0, $t3

        li   $v0, 1           # print 42
        syscall
        li   $v0, 10          # exit
        syscall
