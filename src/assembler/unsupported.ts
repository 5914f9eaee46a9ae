/** What SPIM or MARS has and this machine lacks. Each feature is reported once, by name. */

export const FLOATING_POINT = 'floating point is not supported: this machine has only integers';
const BRANCH_LIKELY = 'branch-likely instructions are not supported: drop the final l';
const KERNEL_CODE =
  'kernel code (.ktext, .kdata and coprocessor 0) is not supported: ' +
  'the built-in kernel handles every exception';
export const MAPPED_IO =
  'memory-mapped I/O is not supported: use the system calls that read and print';

/** MARS and SPIM have their devices' registers from here up. */
export const MAPPED_IO_START = 0xffff0000;

const FLOATING_POINT_NAMES =
  /^(\.float|\.double|[a-z][a-z.\d]*\.(s|d|w|ps)|(mf|mt|lw|sw|ld|sd|cf|ct)c1|bc1[tf]l?|mov[tf])$/;
const BRANCH_LIKELY_NAMES = /^b(eq|ne|[gl][te]z|(ge|lt)zal)l$/;
const KERNEL_NAMES = /^(\.ktext|\.kdata|m[ft]c0|eret|rfe|tlb(p|r|wi|wr))$/;

/** The message for a lower-case mnemonic or directive of an unsupported feature. */
export function unsupportedFeature(name: string): string | undefined {
  if (FLOATING_POINT_NAMES.test(name)) return FLOATING_POINT;
  if (KERNEL_NAMES.test(name)) return KERNEL_CODE;
  return BRANCH_LIKELY_NAMES.test(name) ? BRANCH_LIKELY : undefined;
}

/** Whether `word` is a floating-point register or number. */
export function isFloatingPoint(word: string): boolean {
  return /^(\$f\d+|\d+\.\d*(e\d*)?)$/i.test(word);
}
