/** `on` makes a call on a range of `$s0`, and `fill` stores to each of its first pages. */
const MACROS =
  `.macro map (%pages, %flags); sys3 (SYS_MMAP, %pages * 4096, %flags, -1); move $s0, $v0; .end_macro
  .macro on (%call, %offset, %length, %flags); la $a0, %offset($s0); li $a1, %length; li $a2, %flags; sys (%call); .end_macro
  .macro fill (%pages); li $t0, %pages; move $t1, $s0; 1: sw $t0, ($t1); addiu $t1, $t1, 4096; addiu $t0, $t0, -1; bnez $t0, 1b; .end_macro
  .macro spin (%turns); li $t9, %turns; 1: addiu $t9, $t9, -1; bnez $t9, 1b; .end_macro
  .macro open (%flags); li $t0, 'f'; sw $t0, -64($sp); la $a0, -64($sp); li $a1, %flags; sys (SYS_OPEN); .end_macro
  .macro io (%call, %descriptor, %offset, %length); li $a0, %descriptor; la $a1, %offset($s0); li $a2, %length; sys (%call); .end_macro
  .macro nap; li $a0, 1000; sys (SYS_SLEEP); .end_macro`.replaceAll('; ', '\n');

/** A program with short ways to map, touch and lock memory, and to use the file `f`. */
export const program = (source) => `\n${MACROS}\nmain: ${source}`;
