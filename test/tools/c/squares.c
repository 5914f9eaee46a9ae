#include <stdio.h>

static int squares[4096];
static char tag[4] = "abc";
double mean;

static int square(int n) {
  int result = n * n;
  return result;
}

int main(int argc, char **argv) {
  long total = 0;
  for (int i = 0; i < 4096; i++) squares[i] = square(i % 100);
  for (int i = 0; i < 4096; i++) total += squares[i];
  tag[0] = 'x';
  tag[2] = 'z';
  mean = total / 4096.0;
  printf("%ld\n", total);
  return argc > 1 ? *(int *)0 : 3;
}
