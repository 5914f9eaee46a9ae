/* Code and data where assembled programs have them, so that they never share a page. */
ENTRY(__start)

PHDRS {
  text PT_LOAD FLAGS(5); /* read and execute */
  data PT_LOAD FLAGS(6); /* read and write */
}

SECTIONS {
  . = 0x00400000;
  .text : { *(.text.start) *(.text .text.*) } :text
  .rodata : { *(.rodata .rodata.*) }
  .note.gnu.build-id : { *(.note.gnu.build-id) }
  .init_array : ALIGN(4) {
    __init_array_start = .;
    KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*) .init_array))
    __init_array_end = .;
  }

  . = 0x10000000;
  .data : { *(.data .data.*) } :data
  /* Small variables are reached from $gp with one instruction. */
  _gp = ALIGN(16) + 0x7ff0;
  .sdata : { *(.sdata .sdata.*) }
  .sbss : { *(.sbss .sbss.* .scommon) }
  .bss : { *(.bss .bss.* COMMON) }

  /DISCARD/ : { *(.MIPS.abiflags .reginfo .eh_frame) }
}
