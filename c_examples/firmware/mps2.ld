/* Arm's MPS2 board with the AN386 (Cortex-M4) image. The loader fills both memories. */
MEMORY {
    CODE (rx) : ORIGIN = 0x00000000, LENGTH = 4M
    RAM (rw)  : ORIGIN = 0x20000000, LENGTH = 4M
}

ENTRY(_start)

SECTIONS {
    .text : {
        KEEP(*(.vectors))
        *(.text .text.* .rodata .rodata.*)
        KEEP(*(.init)) KEEP(*(.fini))
    } > CODE
    .ARM.exidx : { *(.ARM.exidx*) } > CODE
    .init_array : {
        __init_array_start = .;
        KEEP(*(.init_array*))
        __init_array_end = .;
    } > CODE
    .data : { *(.data .data.*) } > RAM
    .bss : {
        __bss_start__ = .;
        *(.bss .bss.* COMMON)
        __bss_end__ = .;
    } > RAM
    end = .;
    __end__ = .;
    __stack = ORIGIN(RAM) + LENGTH(RAM);
}
