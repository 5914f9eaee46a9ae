/*
 * Transposes a matrix twice: a row at a time, then a tile at a time. The work is the same, but
 * with 64 frames the first faults on every fourth store. The report has a line for each phase.
 */
#include "pagewalk.h"

#ifndef N
#define N 256
#endif
#define TILE 32

static int from[N][N], to[N][N];

static void by_rows(void) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) to[j][i] = from[i][j];
}

static void by_tiles(void) {
  for (int top = 0; top < N; top += TILE)
    for (int left = 0; left < N; left += TILE)
      for (int i = top; i < top + TILE && i < N; i++)
        for (int j = left; j < left + TILE && j < N; j++) from[j][i] = to[i][j];
}

int main(void) {
  mark("fill");
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) from[i][j] = i * N + j;

  mark("by rows");
  by_rows();
  mark("by tiles");
  by_tiles();

  mark("check");
  int wrong = 0;
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) wrong += from[i][j] != i * N + j || to[i][j] != j * N + i;
  print_string("misplaced elements: ");
  print_int(wrong);
  print_char('\n');
  return wrong != 0;
}
