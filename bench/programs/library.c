/* Linked dynamically, and always in and out of the C library: sorting, printing and parsing. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WORDS = 4000 };

static int by_text(const void *first, const void *second) {
  return strcmp(*(char *const *)first, *(char *const *)second);
}

int main(void) {
  static char *words[WORDS];
  unsigned sum = 0;
  for (int round = 0; round < ROUNDS; round++) {
    for (int i = 0; i < WORDS; i++) {
      char text[16];
      snprintf(text, sizeof text, "%d", rand() % 1000000);
      words[i] = strdup(text);
    }
    qsort(words, WORDS, sizeof *words, by_text);
    for (int i = 0; i < WORDS; i++) {
      sum = sum * 31 + atoi(words[i]);
      free(words[i]);
    }
  }
  printf("%u\n", sum);
  return 0;
}
