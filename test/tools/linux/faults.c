/* Measures its own faults as it would on Linux, and with pagewalk's calls. */
#include "show.h"
#include <pagewalk.h>
#include <sys/mman.h>
#include <sys/resource.h>

#define PAGES 200

static void touch(const char *phase, volatile char *pages) {
  struct rusage before, after;
  mark(phase);
  long long counted = counter(2);
  getrusage(RUSAGE_SELF, &before);
  for (int i = 0; i < PAGES; i++) pages[i * PAGE]++;
  getrusage(RUSAGE_SELF, &after);
  counted = counter(2) - counted;
  mark("between");
  printf("%ld %ld %lld\n", after.ru_minflt - before.ru_minflt, after.ru_majflt - before.ru_majflt, counted);
}

int main(void) {
  char *pages = mmap(NULL, PAGES * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  touch("first", pages);
  touch("second", pages);
  printf("%d %d\n", page_state(pages) & 5, page_state(pages + (PAGES - 1) * PAGE) & 5);
}
