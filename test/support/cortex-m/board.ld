/* Memory of QEMU's MPS2 boards (mps2-an386, a Cortex-M4F; mps2-an500, an M7). */
MEMORY {
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 4M
  RAM (rw)   : ORIGIN = 0x20000000, LENGTH = 4M
}

ENTRY(board_reset)

SECTIONS {
  .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) . = ALIGN(8); } > FLASH
  .ARM.exidx : { *(.ARM.exidx*) . = ALIGN(8); } > FLASH
  .data : { board_data_start = .; *(.data*) . = ALIGN(8); board_data_end = .; } > RAM AT > FLASH
  .bss : { board_bss_start = .; *(.bss*) *(COMMON) . = ALIGN(8); board_bss_end = .; } > RAM
  board_data_source = LOADADDR(.data);
  board_stack_top = ORIGIN(RAM) + LENGTH(RAM);
}
