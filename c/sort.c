/*
 * Sorts random numbers with the C library's qsort. The argument says how many.
 *
 *   pagewalk run c/sort.c --frames 32
 *   pagewalk run c/sort.c --frames 32 -- 10000
 */
#include <pagewalk.h>
#include <stdio.h>
#include <stdlib.h>

static int compare(const void *first, const void *second) {
  int a = *(const int *)first, b = *(const int *)second;
  return (a > b) - (a < b);
}

int main(int argc, char **argv) {
  int count = argc > 1 ? atoi(argv[1]) : 30000;
  int *numbers = count > 0 ? calloc(count, sizeof *numbers) : NULL;
  if (!numbers) {
    fprintf(stderr, "cannot sort %d numbers\n", count);
    return 1;
  }

  mark("fill");
  unsigned seed = 1;
  for (int i = 0; i < count; i++) numbers[i] = (seed = seed * 1664525 + 1013904223) >> 8;

  mark("sort");
  qsort(numbers, count, sizeof *numbers, compare);

  mark("print");
  printf("least %d, median %d, greatest %d\n", numbers[0], numbers[count / 2], numbers[count - 1]);
  return 0;
}
