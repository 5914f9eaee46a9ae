/*
 * The start-up code, and the functions that GCC calls without being asked. Its own library cannot
 * supply them: distributions build that for a later MIPS, with floating point.
 */
#include "pagewalk.h"

/* A program may define its own. */
#define WEAK __attribute__((weak))

/* The calling convention wants $sp a multiple of 8, with 16 bytes above it for the callee. */
__asm__(".pushsection .text.start, \"ax\"\n"
        ".globl __start\n"
        "__start:\n"
        "  la    $gp, _gp\n"
        "  li    $8, -8\n"
        "  and   $sp, $sp, $8\n"
        "  addiu $sp, $sp, -16\n"
        "  jal   __run_main\n"
        ".popsection\n");

int main(int argc, char **argv);

typedef void (*constructor)(void);
extern const constructor __init_array_start[], __init_array_end[];

__attribute__((used)) static void __run_main(void) {
  char *no_arguments[] = {NULL};
  for (const constructor *next = __init_array_start; next < __init_array_end; next++) (*next)();
  exit(main(0, no_arguments));
}

WEAK void *memmove(void *to, const void *from, size_t size) {
  unsigned char *target = to;
  const unsigned char *source = from;
  if ((uintptr_t)to < (uintptr_t)from) {
    while (size--) *target++ = *source++;
  } else {
    while (size--) target[size] = source[size];
  }
  return to;
}

WEAK void *memcpy(void *to, const void *from, size_t size) {
  for (size_t i = 0; i < size; i++) ((unsigned char *)to)[i] = ((const unsigned char *)from)[i];
  return to;
}

WEAK void *memset(void *to, int byte, size_t size) {
  for (size_t i = 0; i < size; i++) ((unsigned char *)to)[i] = (unsigned char)byte;
  return to;
}

WEAK int memcmp(const void *first, const void *second, size_t size) {
  const unsigned char *a = first, *b = second;
  for (; size > 0; size--, a++, b++) {
    if (*a != *b) return *a - *b;
  }
  return 0;
}

/* 64-bit arithmetic. In these names, "si" is 32 bits and "di" is 64. */

static uint32_t low(uint64_t x) { return (uint32_t)x; }
static uint32_t high(uint64_t x) { return (uint32_t)(x >> 32); }
static uint64_t join(uint32_t upper, uint32_t lower) { return (uint64_t)upper << 32 | lower; }
static uint64_t magnitude(int64_t x) { return x < 0 ? -(uint64_t)x : (uint64_t)x; }

/* Long division, a bit at a time. A zero divisor traps, as it does with 32 bits. */
WEAK uint64_t __udivmoddi4(uint64_t dividend, uint64_t divisor, uint64_t *remainder) {
  uint64_t quotient = 0, bit = 1;
  if (divisor == 0 || (high(dividend) == 0 && high(divisor) == 0)) {
    quotient = low(dividend) / low(divisor);
    dividend = low(dividend) % low(divisor);
  } else {
    for (; divisor < dividend && (int64_t)divisor >= 0; bit <<= 1) divisor <<= 1;
    for (; bit != 0; bit >>= 1, divisor >>= 1) {
      if (dividend < divisor) continue;
      dividend -= divisor;
      quotient |= bit;
    }
  }
  if (remainder) *remainder = dividend;
  return quotient;
}

WEAK uint64_t __udivdi3(uint64_t a, uint64_t b) { return __udivmoddi4(a, b, NULL); }

WEAK uint64_t __umoddi3(uint64_t a, uint64_t b) {
  uint64_t remainder;
  __udivmoddi4(a, b, &remainder);
  return remainder;
}

WEAK int64_t __divdi3(int64_t a, int64_t b) {
  uint64_t quotient = __udivdi3(magnitude(a), magnitude(b));
  return (int64_t)((a < 0) != (b < 0) ? -quotient : quotient);
}

WEAK int64_t __moddi3(int64_t a, int64_t b) {
  uint64_t remainder = __umoddi3(magnitude(a), magnitude(b));
  return (int64_t)(a < 0 ? -remainder : remainder);
}

/* Shifts are calls only where GCC optimises for size. */

WEAK uint64_t __ashldi3(uint64_t x, int n) {
  if (n >= 32) return join(low(x) << (n - 32), 0);
  return join(high(x) << n | low(x) >> 1 >> (31 - n), low(x) << n);
}

WEAK uint64_t __lshrdi3(uint64_t x, int n) {
  if (n >= 32) return high(x) >> (n - 32);
  return join(high(x) >> n, low(x) >> n | high(x) << 1 << (31 - n));
}

WEAK int64_t __ashrdi3(int64_t x, int n) {
  return (int64_t)(x < 0 ? ~__lshrdi3(~(uint64_t)x, n) : __lshrdi3((uint64_t)x, n));
}

/* Counting and swapping bits: the __builtin functions, and loops that GCC recognises as them. */

WEAK int __popcountsi2(uint32_t x) {
  x -= x >> 1 & 0x55555555;
  x = (x & 0x33333333) + (x >> 2 & 0x33333333);
  return (int)(((x + (x >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24);
}

WEAK int __popcountdi2(uint64_t x) { return __popcountsi2(low(x)) + __popcountsi2(high(x)); }
WEAK int __paritysi2(uint32_t x) { return __popcountsi2(x) & 1; }
WEAK int __paritydi2(uint64_t x) { return __popcountdi2(x) & 1; }
WEAK int __ctzdi2(uint64_t x) { return __popcountdi2(~x & (x - 1)); }
WEAK int __ffsdi2(uint64_t x) { return x ? __ctzdi2(x) + 1 : 0; }
WEAK int __clrsbsi2(int32_t x) { return __builtin_clz((uint32_t)(x < 0 ? ~x : x) << 1 | 1); }
WEAK int __clrsbdi2(int64_t x) { return __builtin_clzll((uint64_t)(x < 0 ? ~x : x) << 1 | 1); }

/* `volatile` keeps GCC from recognising the swap, and compiling it to a call of itself. */
WEAK uint32_t __bswapsi2(uint32_t x) {
  volatile uint32_t halves = x << 16 | x >> 16;
  return (halves & 0x00ff00ff) << 8 | (halves >> 8 & 0x00ff00ff);
}

WEAK uint64_t __bswapdi2(uint64_t x) { return join(__bswapsi2(low(x)), __bswapsi2(high(x))); }
