/* Integer C that makes GCC reach for its less common instructions and helpers. */
#include <limits.h>
#include <stdarg.h>

_Static_assert(INT_MAX == 2147483647 && LLONG_MIN < INT_MIN, "limits.h works");

#ifdef ON_HOST
/* integers.out is what this prints when built for the host, with "abc\n" as its input. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#define print_int(value) printf("%lld", (long long)(int64_t)(value))
#define print_char putchar
#else
#include "pagewalk.h"
#endif

static void show(int64_t value) {
  print_int(value);
  print_char('\n');
}

static volatile int64_t wide[] = {0,         1,          -1,         7,           -13,
                                  INT32_MAX, UINT32_MAX, 1LL << 32,  INT64_MAX,   INT64_MIN + 1,
                                  INT32_MIN, 1000000007, -(3LL << 40), 0x123456789abcdefLL};
#define COUNT (int)(sizeof wide / sizeof *wide)

static uint64_t hash;
static void mix(uint64_t value) { hash = (hash ^ value) * 0x100000001b3ULL + (hash >> 29); }

static void arithmetic(void) {
  for (int i = 0; i < COUNT; i++) {
    for (int j = 0; j < COUNT; j++) {
      int64_t a = wide[i], b = wide[j];
      uint64_t x = a, y = b;
      mix(x * y + (a < b) + 2 * (x < y));
      mix((int64_t)(int32_t)a * (int32_t)b + (uint64_t)(uint32_t)a * (uint32_t)b);
      if (b) mix(a / b), mix(a % b), mix(x / y), mix(x % y);
      if ((uint32_t)b) mix((uint32_t)a / (uint32_t)b), mix((int16_t)a % (int32_t)b);
      int32_t product;
      int64_t wide_product;
      mix(__builtin_mul_overflow((int32_t)a, (int32_t)b, &product));
      mix(__builtin_mul_overflow(a, b, &wide_product));
    }
    for (volatile int n = 0; n < 64; n += 7) mix((uint64_t)wide[i] << n ^ (uint64_t)wide[i] >> n), mix(wide[i] >> n);
    show(hash);
  }
}

static void bits(void) {
  for (int i = 0; i < COUNT; i++) {
    uint64_t x = wide[i];
    uint32_t w = x;
    mix(__builtin_popcount(w)), mix(__builtin_popcountll(x));
    mix(__builtin_parity(w)), mix(__builtin_parityll(x));
    mix(__builtin_ffs(w)), mix(__builtin_ffsll(x));
    mix(__builtin_clrsb(w)), mix(__builtin_clrsbll(x));
    mix(__builtin_bswap16(w)), mix(__builtin_bswap32(w)), mix(__builtin_bswap64(x));
    if (w) mix(__builtin_clz(w)), mix(__builtin_ctz(w));
    if (x) mix(__builtin_clzll(x)), mix(__builtin_ctzll(x));
    mix(w << 5 | w >> 27), mix((int8_t)w), mix((int16_t)w);
    __builtin_prefetch(&hash);
    show(hash);
  }
}

struct __attribute__((packed)) packed {
  char tag;
  int32_t word;
  int16_t half;
  uint64_t twice;
  signed field : 5;
};
struct large {
  int32_t values[300];
};

static __attribute__((noinline)) struct large doubled(struct large copy) {
  for (int i = 0; i < 300; i++) copy.values[i] = 2 * copy.values[i] + i;
  return copy;
}

static void memory(void) {
  static volatile struct packed records[3];
  for (int i = 0; i < 3; i++) {
    records[i].word = wide[i + 11], records[i].half = -i, records[i].twice = wide[13 - i];
    records[i].field = -3 * i;
    show(records[i].word ^ records[i].half ^ records[i].twice ^ records[i].field);
  }
  struct large first = {{1, 2, 3}}, second = doubled(doubled(first));
  memmove(second.values + 1, second.values, 400);
  memmove(second.values, second.values + 3, 400);
  show(second.values[50] + second.values[299] + (memcmp(&first, &second, sizeof first) < 0));
  char variable[wide[3] * 1000];
  memset(variable, 3, sizeof variable);
  show(variable[6999]);
  int32_t *heap = sbrk(40000);
  for (int i = 0; i < 10000; i++) heap[i] = i;
  show(heap[9999] + heap[1234]);
}

static __attribute__((noinline)) int choose(int which, int x) {
  switch (which) {
  case 0: return x + 1;
  case 1: return x * 3;
  case 2: return x >> 1;
  case 3: return -x;
  case 4: return x ^ 85;
  case 5: return x > 9 ? x : 9;
  case 7: return x / 7;
  default: return x % 5;
  }
}

static int64_t total(int count, ...) {
  va_list arguments;
  int64_t sum = 0;
  va_start(arguments, count);
  while (count--) sum += va_arg(arguments, int64_t);
  va_end(arguments);
  return sum;
}

static int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

int small = 5;
static int constructed;
static __attribute__((constructor)) void construct(void) { constructed = 11; }

static void control(void) {
  int (*volatile function)(int) = fibonacci;
  for (int i = 0; i < 20; i++) small = choose(i % 9, small + 100 * i), show(small);
  show(total(3, wide[7], wide[12], wide[4]) + function(12) + constructed);
  show(__sync_fetch_and_add(&small, 4));
  show(__sync_bool_compare_and_swap(&small, small, 9));
  show(small);
}

int main(void) {
  char input[16];
  show(read(0, input, sizeof input));
  show(input[1]);
  show(write(99, input, 1));
  arithmetic();
  bits();
  memory();
  control();
  return 42;
}
