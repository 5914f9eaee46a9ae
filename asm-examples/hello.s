# Prints a greeting. Even this takes two page faults.
#
# Nothing is in memory when a program starts. The first fetch faults, and the kernel reads the
# code from the executable; print_string then touches the data page, which faults too. Two disk
# reads take 20 ms, and the five instructions take almost nothing.
#
#   pagewalk run hello.s
#   pagewalk run hello.s --explain
        .include "sys.inc"

        .data
text:   .asciiz "Hello, world!\n"

        .text
main:   la    $a0, text
        li    $v0, SYS_PRINT_STRING
        syscall
        jr    $ra                       # returning from main exits with 0
