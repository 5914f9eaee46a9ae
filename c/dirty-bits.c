/*
 * Keeps dirty bits in user space, as a garbage collector or a checkpointer does. Clean pages are
 * made read-only. The first store to one raises SIGSEGV, and the handler notes the page and makes
 * it writable. Then the store runs again.
 *
 * The kernel does the same for itself on an MMU with no dirty bit, so run it on one of those:
 *
 *   pagewalk run c/dirty-bits.c -O2 --mmu emulated
 */
#include <pagewalk.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>

#define PAGES 64
#define CYCLES 0

static long page_size;
static char *watched;
static volatile char dirty[PAGES];

static void on_fault(int number, siginfo_t *info, void *context) {
  size_t page = (size_t)((char *)info->si_addr - watched) / page_size;
  (void)context;
  if (page >= PAGES) {
    signal(number, SIG_DFL); /* A real bug. It will happen again, and kill. */
    return;
  }
  dirty[page] = 1;
  mprotect(watched + page * page_size, page_size, PROT_READ | PROT_WRITE);
}

/* Stores to every other page, and returns the cycles that each store took. */
static long long store_to(volatile char *pages) {
  long long start = counter(CYCLES);
  for (int page = 0; page < PAGES; page += 2) pages[page * page_size] = 1;
  return (counter(CYCLES) - start) / (PAGES / 2);
}

/* Pages that are in memory, and clean. */
static char *clean_pages(void) {
  char *pages = mmap(NULL, PAGES * page_size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  for (int page = 0; page < PAGES; page++) (void)((volatile char *)pages)[page * page_size];
  return pages;
}

static void clear_dirty_bits(void) {
  for (int page = 0; page < PAGES; page++) dirty[page] = 0;
  mprotect(watched, PAGES * page_size, PROT_READ);
}

int main(void) {
  struct sigaction action = {.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO};
  sigaction(SIGSEGV, &action, NULL);
  page_size = sysconf(_SC_PAGESIZE);
  watched = clean_pages();

  /* A first round brings in the handler's code, and sets the kernel's own bits for these pages. */
  clear_dirty_bits();
  store_to(watched);

  char *plain = clean_pages();
  long long by_kernel = store_to(plain);
  long long already_dirty = store_to(plain);
  clear_dirty_bits();
  long long by_handler = store_to(watched);

  int found = 0;
  for (int page = 0; page < PAGES; page++) found += dirty[page];
  printf("%d of %d pages are dirty\n", found, PAGES);
  printf("cycles for a store to a page that is\n");
  printf("  already dirty        %6lld\n", already_dirty);
  printf("  clean, to the kernel %6lld\n", by_kernel);
  printf("  clean, to a handler  %6lld\n", by_handler);
  return 0;
}
