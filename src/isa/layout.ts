/** The address space that every program sees. */

/** The first page stays invalid at any page size, so that null pointers fault. */
export const LOWEST_ADDRESS = 0x10000;
export const TEXT_START = 0x00400000;
/** From here to `HEAP_START` is valid data even where the program declares none. */
export const STATIC_START = 0x10000000;
export const GLOBAL_POINTER = 0x10008000;
export const DATA_START = 0x10010000;
/** The heap starts here, or on the page after larger static data. */
export const HEAP_START = 0x10040000;
/** In MARS, a program may use data up to here without asking. */
export const MARS_DATA_END = 0x10400000;
export const MAPPINGS_START = 0x40000000;
export const MAPPINGS_END = 0x70000000;
export const STACK_POINTER = 0x7fffeffc;
/** The stack grows down from here. Addresses above belong to the kernel. */
export const USER_END = 0x80000000;
/** An exception handler's code and data. Neither is paged. */
export const KERNEL_TEXT_START = 0x80000000;
export const KERNEL_DATA_START = 0x90000000;
/** MARS and SPIM have their devices' registers from here up. This machine has none. */
export const DEVICES_START = 0xffff0000;
