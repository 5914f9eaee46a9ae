/* mmap and its kin. */
#include "show.h"
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/wait.h>

#define BOTH (PROT_READ | PROT_WRITE)
#define PAGES 80

static char *anonymous(int pages, int sharing) {
  return mmap(NULL, pages * PAGE, BOTH, sharing | MAP_ANONYMOUS, -1, 0);
}

static void fill(char *start, int pages, int first) {
  for (int i = 0; i < pages; i++) start[i * PAGE + i] = (char)(first + i);
}

static int sum(const char *start, int pages) {
  int total = 0;
  for (int i = 0; i < pages; i++) total += start[i * PAGE + i] * (i + 1);
  return total;
}

static void private_memory(void) {
  char *own = anonymous(PAGES, MAP_PRIVATE);
  fill(own, PAGES, 1);
  SHOW(munmap(own + (PAGES - 1) * PAGE, PAGE));
  SHOW(mmap(own + (PAGES - 1) * PAGE, PAGE, BOTH, MAP_FIXED | MAP_SHARED | MAP_ANONYMOUS, -1, 0) > (void *)own);
  SHOW(sum(own, PAGES));
  SHOW(mremap(own, (PAGES - 1) * PAGE, 2 * PAGES * PAGE, 0));
  own = mremap(own, (PAGES - 1) * PAGE, 2 * PAGES * PAGE, MREMAP_MAYMOVE);
  SHOW(sum(own, 2 * PAGES));
  SHOW(madvise(own, 10 * PAGE, MADV_DONTNEED));
  SHOW(mprotect(own, PAGES * PAGE, PROT_READ));
  SHOW(sum(own, PAGES));
  SHOW(read(0, own, 1));
  SHOW(munmap(own + 1, PAGE));
  SHOW(mmap(NULL, 0, BOTH, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  SHOW(mmap(NULL, PAGE, BOTH, MAP_PRIVATE, 77, 0));

  unsigned char resident[3] = {9, 9, 9};
  char *fresh = anonymous(3, MAP_PRIVATE);
  SHOW(mlock(fresh + PAGE, PAGE));
  mincore(fresh, 3 * PAGE, resident);
  printf("resident %d %d %d\n", resident[0], resident[1], resident[2]);
}

static void across_fork(void) {
  char *shared = anonymous(PAGES, MAP_SHARED), *own = anonymous(PAGES, MAP_PRIVATE);
  fill(own, PAGES, 2);
  fflush(stdout);
  if (fork() == 0) {
    SHOW(sum(own, PAGES));
    fill(own, PAGES, 3);
    fill(shared, PAGES, 4);
    _exit(0);
  }
  wait(NULL);
  SHOW(sum(own, PAGES));
  SHOW(sum(shared, PAGES));
}

static void mapped_file(void) {
  int file = open("mapped", O_RDWR | O_CREAT | O_TRUNC, 0644);
  SHOW(ftruncate(file, PAGES * PAGE));
  char *shared = mmap(NULL, PAGES * PAGE, BOTH, MAP_SHARED, file, 0);
  fill(shared, PAGES, 5);
  char *copy = mmap(NULL, PAGES * PAGE, BOTH, MAP_PRIVATE, file, 0), byte;
  fill(copy, PAGES / 2, 6);
  SHOW(sum(copy, PAGES));
  SHOW(msync(shared, PAGES * PAGE, MS_SYNC));
  SHOW((pread(file, &byte, 1, 7 * PAGE + 7), byte));
  SHOW(((char *)mmap(NULL, PAGE, PROT_READ, MAP_SHARED, file, 9 * PAGE))[9]);
  SHOW(mmap(NULL, PAGE, BOTH, MAP_SHARED, open("mapped", O_RDONLY), 0));
}

/* jr $ra, with li $v0, N in its delay slot. */
static void new_code(void) {
  unsigned *code = (unsigned *)anonymous(1, MAP_PRIVATE);
  for (unsigned n = 1; n <= 2; n++) {
    mprotect(code, PAGE, BOTH);
    code[0] = 0x03e00008;
    code[1] = 0x24020000 | n;
    mprotect(code, PAGE, PROT_READ | PROT_EXEC);
    SHOW(((int (*)(void))code)());
  }
}

int main(void) {
  private_memory();
  across_fork();
  mapped_file();
  new_code();
}
