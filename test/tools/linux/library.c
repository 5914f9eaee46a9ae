/* The C library's everyday parts. */
#include "show.h"
#include <math.h>
#include <setjmp.h>
#include <sys/auxv.h>
#include <time.h>

static __thread int initialised = 42, zeroed;
static jmp_buf escape;

struct record {
  int key, order;
};

static int by_key(const void *a, const void *b) {
  return ((const struct record *)a)->key - ((const struct record *)b)->key;
}

static int descend(int depth) {
  volatile char frame[1000];
  frame[0] = (char)depth;
  if (depth == 300) longjmp(escape, depth);
  return depth < 0 ? 0 : descend(depth + 1) + frame[0];
}

static void goodbye(void) { puts("goodbye"); }

int main(int argc, char **argv) {
  for (int i = 1; i < argc; i++) printf("[%s]\n", argv[i]);
  printf("%s %d %lu\n", getenv("COLOUR"), getenv("PATH") == NULL, getauxval(AT_PAGESZ));
  printf("%d %d\n", initialised++, zeroed++);

  double x;
  long long big;
  SHOW(scanf("%lf %lld", &x, &big));
  printf("%.17g %.12g %.12g %a %lld\n", sqrt(x), sin(x), pow(x, 2.5), x / 3, big / 7);

  /* Many keys are equal, so the order shows which algorithm qsort chose. */
  enum { COUNT = 3500 };
  struct record *records = malloc(COUNT * sizeof *records);
  for (int i = 0; i < COUNT; i++) records[i] = (struct record){rand() % 50, i};
  qsort(records, COUNT, sizeof *records, by_key);
  unsigned hash = 0;
  for (int i = 0; i < COUNT; i++) hash = hash * 31 + records[i].order;

  /* realloc takes this from the heap to a mapping of its own, and then moves that. */
  char *text = NULL;
  for (size_t size = 1000, filled = 0; size < 600000; filled = size, size *= 2) {
    text = realloc(text, size);
    for (size_t i = 0; i < size; i += 500) hash = hash * 31 + (i < filled ? text[i] : (text[i] = i % 101));
  }
  printf("%u\n", hash);
  void *volatile too_much = malloc(0x7ff00000);
  SHOW(too_much == NULL);

  int depth = setjmp(escape);
  if (depth == 0) descend(0);
  char date[40];
  strftime(date, sizeof date, "%F %T", gmtime(&(time_t){1234567890}));
  printf("%d %s %s\n", depth, date, strerror(ENOSYS));
  atexit(goodbye);
  return 3;
}
