/* The least that a Cortex-M4F needs before newlib's start-up code can call main. */
#include <stdint.h>

extern char __stack[];
extern void _start(void);

static void reset(void) {
    /* Full access to coprocessors 10 and 11, which are the FPU. */
    *(volatile uint32_t *)0xE000ED88 |= 0xFu << 20;
    __asm__ volatile("dsb\n\tisb");
    _start();
}

static const struct {
    void *stack;
    void (*reset)(void);
} vectors __attribute__((section(".vectors"), used)) = {__stack, reset};
