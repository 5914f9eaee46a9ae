import { assemble } from '../../src/assembler/assemble.js';

export const imageOf = (text, defines = {}) => assemble([{ name: 'test.s', text }], { defines });

/** Two phases: it stores to each of PAGES pages, then reads them all ROUNDS times. */
export const WALK = `.eqv PAGES 6
.eqv ROUNDS 3
        .data
name:   .asciiz "</text><script>alert(1)</script> {a} $&"
        .align 12
array:  .space PAGES*4096
        .text
main:   la $t0, array
        li $t1, PAGES
fill:   sw $t1, 0($t0)          # <img src=x onerror=alert(1)>
        addiu $t0, $t0, 4096
        addiu $t1, $t1, -1
        bnez $t1, fill
        la $a0, name
        li $v0, 112
        syscall
        li $t2, ROUNDS
round:  la $t0, array
        li $t1, PAGES
page:   lw $t3, 0($t0)
        addiu $t0, $t0, 4096
        addiu $t1, $t1, -1
        bnez $t1, page
        addiu $t2, $t2, -1
        bnez $t2, round
        li $v0, 4
        syscall
`;

/** Loads and stores at random, from two pages of code, and now and then prints from a third page. */
export const SCATTER = `.eqv STEPS 400
        .data
dot:    .asciiz "."
        .align 12
array:  .space 16*4096
        .text
main:   li $s0, STEPS
        li $s1, 12345
        li $s2, 1103515245
step:   mul $s1, $s1, $s2
        addiu $s1, $s1, 12345
        srl $t0, $s1, 28
        srl $t1, $s1, 24
        and $t0, $t0, $t1
        sll $t0, $t0, 12
        srl $t1, $s1, 20
        andi $t1, $t1, 3
        beqz $t1, far
        lw $t2, array($t0)
back:   andi $t1, $s0, 31
        bnez $t1, next
        la $a0, dot
        li $v0, 4
        syscall
next:   addiu $s0, $s0, -1
        bnez $s0, step
        li $v0, 10
        syscall
        .align 12
far:    sw $s0, array($t0)
        b back
`;
