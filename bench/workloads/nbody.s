# Moves N bodies in a plane under gravity, in double precision, and prints a checksum of where
# they end. Each pair takes a square root, a division and a dozen sums and products.
N = 200
STEPS = 100

        .data
soften: .double 0.01
dt:     .double 0.001
spread: .double 0.0001
        .text
        .globl main
main:   li    $s1, N
        sll   $s1, $s1, 5           # a body is x, y and their speeds: 32 bytes
        move  $a0, $s1
        li    $v0, 9
        syscall
        move  $s0, $v0              # s0 = the first body
        addu  $s1, $s0, $s1         # s1 = past the last
        l.d   $f20, soften
        l.d   $f22, dt
        l.d   $f24, spread
        move  $t0, $s0
        li    $t1, 1
        li    $t2, 1103515245
place:  mul   $t1, $t1, $t2
        addiu $t1, $t1, 12345
        sra   $t3, $t1, 16
        mtc1  $t3, $f0
        cvt.d.w $f0, $f0
        mul.d $f0, $f0, $f24
        s.d   $f0, 0($t0)
        addiu $t0, $t0, 8
        bne   $t0, $s1, place

        li    $s2, STEPS
step:   move  $t0, $s0
body:   l.d   $f12, 0($t0)
        l.d   $f14, 8($t0)
        l.d   $f16, 16($t0)
        l.d   $f18, 24($t0)
        move  $t1, $s0
pair:   l.d   $f0, 0($t1)
        l.d   $f2, 8($t1)
        sub.d $f0, $f0, $f12
        sub.d $f2, $f2, $f14
        mul.d $f4, $f0, $f0
        mul.d $f6, $f2, $f2
        add.d $f4, $f4, $f6
        add.d $f4, $f4, $f20        # the distance squared, kept from zero
        sqrt.d $f6, $f4
        mul.d $f4, $f4, $f6
        div.d $f4, $f22, $f4
        mul.d $f0, $f0, $f4
        mul.d $f2, $f2, $f4
        add.d $f16, $f16, $f0
        add.d $f18, $f18, $f2
        addiu $t1, $t1, 32
        bne   $t1, $s1, pair
        s.d   $f16, 16($t0)
        s.d   $f18, 24($t0)
        mul.d $f16, $f16, $f22
        mul.d $f18, $f18, $f22
        add.d $f12, $f12, $f16
        add.d $f14, $f14, $f18
        s.d   $f12, 0($t0)
        s.d   $f14, 8($t0)
        addiu $t0, $t0, 32
        bne   $t0, $s1, body
        addiu $s2, $s2, -1
        bnez  $s2, step

        li    $a0, 0
sum:    lw    $t0, 0($s0)
        addu  $a0, $a0, $t0
        addiu $s0, $s0, 4
        bne   $s0, $s1, sum
        li    $v0, 1
        syscall
        li    $v0, 10
        syscall
