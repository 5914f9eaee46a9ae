/* Much warm code and no hot spot: 512 different, branchy functions, called in a random order. */
#include "pagewalk.h"

static unsigned table[4096];

#define DEFINE(n)                                                  \
  static unsigned step##n(unsigned x) {                            \
    unsigned *cell = &table[(x >> 7 ^ 0##n) % 4096];               \
    if (x & 1 << 0##n % 13) x = x * (2 * 0##n + 3) + *cell;        \
    else x ^= (x >> (0##n % 11 + 3)) + table[0##n];                \
    for (int turn = 0; turn < 2 + 0##n % 3; turn++) {              \
      x += table[(x >> 20) + turn & 4095] ^ 0##n;                  \
      if (x % 8 == 0##n % 8) table[0##n + 512] += x >> 3;          \
    }                                                              \
    if (*cell > x) *cell -= x >> (0##n % 5 + 1);                   \
    else *cell ^= x + 0##n;                                        \
    return x << 5 ^ x >> 27 ^ 0##n;                                \
  }
#define NAME(n) step##n,

#define EIGHT(f, n) f(n##0) f(n##1) f(n##2) f(n##3) f(n##4) f(n##5) f(n##6) f(n##7)
#define SIXTY_FOUR(f, n)                                    \
  EIGHT(f, n##0) EIGHT(f, n##1) EIGHT(f, n##2) EIGHT(f, n##3) \
  EIGHT(f, n##4) EIGHT(f, n##5) EIGHT(f, n##6) EIGHT(f, n##7)
#define ALL(f)                                                        \
  SIXTY_FOUR(f, 0) SIXTY_FOUR(f, 1) SIXTY_FOUR(f, 2) SIXTY_FOUR(f, 3) \
  SIXTY_FOUR(f, 4) SIXTY_FOUR(f, 5) SIXTY_FOUR(f, 6) SIXTY_FOUR(f, 7)

ALL(DEFINE)

static unsigned (*const steps[])(unsigned) = {ALL(NAME)};

int main(void) {
  unsigned x = 1, seed = 1;
  for (int call = 0; call < 40000 * ROUNDS; call++)
    x = steps[(seed = seed * 1664525 + 1013904223) >> 23](x + call);
  print_int(x);
  return 0;
}
