/** What SPIM, MARS or GNU as has and this machine lacks. Each feature is reported once, by name. */

export const MAPPED_IO =
  'memory-mapped I/O is not supported: use the system calls that read and print';
const WIDE_FORMATS =
  'paired singles and 64-bit integers are not supported: the floating-point registers have 32 bits';

/** The message for a lower-case mnemonic of an unsupported feature. */
export function unsupportedFeature(name: string): string | undefined {
  return /^[a-z][a-z.]*\.(ps|l|l\.[sd])$|^(dm[ft]c1|[ls]uxc1)$/.test(name)
    ? WIDE_FORMATS
    : undefined;
}

/** The warning for a directive that asks for another floating-point unit than this one. */
export function otherFloatingPoint(directive: string): string | undefined {
  if (/^\.nan +2008/i.test(directive))
    return "this is ignored: NaNs are MIPS's original ones, not those of IEEE 754-2008";
  if (/^\.(module|set) +fp=64/i.test(directive))
    return 'this is ignored: the floating-point registers have 32 bits, and a double takes two';
  return undefined;
}
