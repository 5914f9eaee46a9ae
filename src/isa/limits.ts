/** Limits on an executable, whether it is assembled or loaded. */

/** Code and initialised data. Zero-filled data takes no room, and is not counted. */
export const MAX_STORED_BYTES = 64 * 2 ** 20;
/** `.ktext` and `.kdata`, zeros included. They are not paged, and each process has a copy. */
export const MAX_KERNEL_BYTES = 256 * 2 ** 10;
export const MAX_SEGMENTS = 10_000;
export const MAX_SYMBOLS = 1_000_000;
/** An ELF file, with its symbols and debugging sections. */
export const MAX_EXECUTABLE_BYTES = 256 * 2 ** 20;
