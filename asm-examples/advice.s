# Steers the pager with mlock, madvise and mprotect, and watches a page with page_state.
#
# Each line that it prints is the first page's state: 1 resident, 2 used, 4 dirty, 8 in the TLB.
# Its last store is to a page that it has made read-only, so the kernel kills it.
#
#   pagewalk run advice.s --frames 8 --pin-text --quiet # exits 139
        .include "sys.inc"
PAGES = 32

        .macro on_first_page (%call, %flags)
        move  $a0, $s0
        li    $a1, 4096
        li    $a2, %flags
        li    $v0, %call
        syscall
        .end_macro

        .text
main:   li    $a0, PAGES * 4096
        li    $a1, MAP_READ | MAP_WRITE
        li    $a2, -1
        li    $v0, SYS_MMAP
        syscall
        move  $s0, $v0
        jal   show                      # 0: mmap brings nothing in

        sw    $s0, 0($s0)
        jal   show                      # 15: resident, used, dirty and in the TLB

        on_first_page (SYS_MLOCK, 0)
        jal   crowd
        jal   show                      # 15: the hand passes a locked page by

        on_first_page (SYS_MUNLOCK, 0)
        jal   crowd
        jal   show                      # 0: it has gone to swap

        on_first_page (SYS_MADVISE, ADVICE_WILLNEED)
        li    $a0, 50                   # the read goes on while the program sleeps
        li    $v0, SYS_SLEEP
        syscall
        jal   show                      # 3: back, and clean, with no fault

        on_first_page (SYS_MPROTECT, MAP_READ)
        sw    $s0, 0($s0)

# Reads all the other pages, which is more than fit.
crowd:  li    $t0, 4096
1:      addu  $t1, $s0, $t0
        lw    $t1, 0($t1)
        addiu $t0, $t0, 4096
        blt   $t0, PAGES * 4096, 1b
        jr    $ra

show:   on_first_page (SYS_PAGE_STATE, 0)
        move  $a0, $v0
        li    $v0, SYS_PRINT_INT
        syscall
        li    $a0, '\n'
        li    $v0, SYS_PRINT_CHAR
        syscall
        jr    $ra
