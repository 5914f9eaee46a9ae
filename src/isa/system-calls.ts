/** The numbers that a program passes to `syscall`. The bundled `sys.inc` is made from these. */

/** `$v0`. Below 100 they are SPIM's and MARS's, and from 4000 they are Linux's. */
export const SYSTEM_CALLS = {
  print_int: 1,
  print_float: 2,
  print_double: 3,
  print_string: 4,
  read_int: 5,
  read_float: 6,
  read_double: 7,
  read_string: 8,
  sbrk: 9,
  exit: 10,
  print_char: 11,
  read_char: 12,
  open: 13,
  read: 14,
  write: 15,
  close: 16,
  exit2: 17,
  time: 30,
  sleep: 32,
  print_hex: 34,
  print_binary: 35,
  print_unsigned: 36,
  set_seed: 40,
  random_int: 41,
  random_range: 42,
  random_float: 43,
  random_double: 44,
  fork: 100,
  wait: 101,
  yield: 102,
  getpid: 103,
  mmap: 104,
  munmap: 105,
  msync: 106,
  mprotect: 107,
  madvise: 108,
  mlock: 109,
  page_state: 110,
  counter: 111,
  mark: 112,
  munlock: 113,
  set_priority: 114,
  linux_exit: 4001,
  linux_read: 4003,
  linux_write: 4004,
  linux_brk: 4045,
  linux_exit_group: 4246,
} as const;

export type SystemCallName = keyof typeof SYSTEM_CALLS;

/** Flags of `mmap` and `mprotect`. */
export const MAP = { read: 1, write: 2, shared: 4 } as const;

/** Advice for `madvise`. */
export const ADVICE = { normal: 0, random: 1, sequential: 2, willneed: 3, dontneed: 4 } as const;

/** Flags of `open`, as in MARS: `append` is `write` plus 8. */
export const OPEN = { read: 0, write: 1, read_write: 2, append: 9 } as const;

/** Bits of the result of `page_state`. */
export const PAGE = { resident: 1, used: 2, dirty: 4, in_tlb: 8 } as const;

/** What `counter` can read. */
export const COUNTER = {
  cycles: 0,
  instructions: 1,
  major_faults: 2,
  zero_fills: 3,
  minor_faults: 4,
  copies_on_write: 5,
  use_bit_traps: 6,
  dirty_bit_traps: 7,
  tlb_misses: 8,
  evictions: 9,
  write_backs: 10,
  disk_reads: 11,
  disk_writes: 12,
  page_size: 13,
  frames: 14,
} as const;
