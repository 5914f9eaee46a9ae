/* Deep calls: Ackermann's function, Fibonacci numbers and the towers of Hanoi, all by recursion. */
#include "pagewalk.h"

#define APART __attribute__((noipa, optimize("no-optimize-sibling-calls")))

static unsigned moves[3][3];

APART static int ackermann(int m, int n) {
  if (m == 0) return n + 1;
  return ackermann(m - 1, n == 0 ? 1 : ackermann(m, n - 1));
}

APART static int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

APART static void hanoi(int discs, int from, int to, int spare) {
  if (discs == 0) return;
  hanoi(discs - 1, from, spare, to);
  moves[from][to]++;
  hanoi(discs - 1, spare, to, from);
}

int main(void) {
  unsigned sum = 0;
  for (int round = 0; round < ROUNDS; round++) {
    hanoi(17, 0, 1, 2);
    sum = sum * 31 + ackermann(3, 6) + fibonacci(25) + moves[0][2];
  }
  print_int(sum);
  return 0;
}
