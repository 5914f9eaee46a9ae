# Writes a file, then sums it twice: with read, and through a mapping.
#
# Both go through one page cache. read pays a system call and a copy for each buffer; the mapping
# pays a minor fault for each page and copies nothing. With too few frames for the file, both
# wait for the disk, and only read-ahead helps. It leaves numbers.bin in the --files folder.
#
#   pagewalk run mapped-file.s --files .
#   pagewalk run mapped-file.s --files . --frames 24
#   pagewalk run mapped-file.s --files . --frames 24 --set paging.readAhead=7
        .include "sys.inc"
PAGES = 64
SIZE  = PAGES * 4096

        .data
name:    .asciiz "numbers.bin"
writing: .asciiz "write"
reading: .asciiz "read"
mapping: .asciiz "mmap"
closing: .asciiz "close"
refusal: .asciiz "cannot open numbers.bin; run with --files .\n"
        .align 12
buffer: .word 1 : 1024

        .macro call (%number)
        li    $v0, %number
        syscall
        .end_macro

        .macro phase (%name)
        la    $a0, %name
        call  (SYS_MARK)
        .end_macro

        .text
main:   move  $s7, $ra
        phase (writing)
        la    $a0, name
        li    $a1, OPEN_WRITE
        call  (SYS_OPEN)
        bltz  $v0, refused
        move  $a0, $v0
        la    $a1, buffer
        li    $a2, 4096
        li    $t0, PAGES
1:      call  (SYS_WRITE)
        addiu $t0, $t0, -1
        bnez  $t0, 1b
        call  (SYS_CLOSE)               # waits for the dirty pages; they stay in the cache

        phase (reading)
        la    $a0, name
        li    $a1, OPEN_READ
        call  (SYS_OPEN)
        move  $s0, $v0                  # s0 = the descriptor
        li    $s1, 0                    # s1 = the sum
1:      move  $a0, $s0
        la    $a1, buffer
        li    $a2, 4096
        call  (SYS_READ)
        blez  $v0, 2f
        move  $a0, $v0
        jal   total
        b     1b
2:      jal   print

        phase (mapping)
        li    $a0, SIZE
        li    $a1, MAP_READ | MAP_SHARED
        move  $a2, $s0
        li    $a3, 0
        call  (SYS_MMAP)
        move  $a1, $v0
        li    $s1, 0
        jal   total
        jal   print
        phase (closing)
        jr    $s7

refused:
        la    $a0, refusal
        call  (SYS_PRINT_STRING)
        li    $a0, 1
        call  (SYS_EXIT2)

# Adds the a0 bytes of words at a1 to s1.
total:  addu  $t0, $a1, $a0
1:      lw    $t1, 0($a1)
        addu  $s1, $s1, $t1
        addiu $a1, $a1, 4
        bne   $a1, $t0, 1b
        jr    $ra

print:  move  $a0, $s1
        call  (SYS_PRINT_INT)
        li    $a0, '\n'
        call  (SYS_PRINT_CHAR)
        jr    $ra
