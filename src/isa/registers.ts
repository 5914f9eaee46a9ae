/** The conventional names of the 32 general registers, by number. */
export const REGISTER_NAMES: readonly string[] = (
  'zero at v0 v1 a0 a1 a2 a3 t0 t1 t2 t3 t4 t5 t6 t7 ' +
  's0 s1 s2 s3 s4 s5 s6 s7 t8 t9 k0 k1 gp sp fp ra'
).split(' ');

/** The registers that the assembler or the kernel gives a meaning. */
export const Reg = {
  zero: 0,
  at: 1,
  v0: 2,
  v1: 3,
  a0: 4,
  a1: 5,
  a2: 6,
  a3: 7,
  t9: 25,
  k0: 26,
  k1: 27,
  gp: 28,
  sp: 29,
  fp: 30,
  ra: 31,
} as const;

/** The registers of coprocessor 0, as the R3000 numbers them. */
export const Cop0 = {
  Index: 0,
  Random: 1,
  EntryLo: 2,
  Context: 4,
  BadVAddr: 8,
  EntryHi: 10,
  Status: 12,
  Cause: 13,
  EPC: 14,
} as const;
