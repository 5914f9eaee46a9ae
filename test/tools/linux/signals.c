/* Processes and their ends, and faults that reach a handler. */
#include "show.h"
#include <fcntl.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>

#define PAGES 60

static char *volatile base;
static volatile long seen, last_offset, last_code;
static jmp_buf escape;

static void handle(int number, void (*handler)(int, siginfo_t *, void *), int flags) {
  sigaction(number, &(struct sigaction){.sa_sigaction = handler, .sa_flags = SA_SIGINFO | flags}, NULL);
}

static void note(siginfo_t *info) {
  seen++;
  last_offset = (char *)info->si_addr - base;
  last_code = info->si_code;
}

/* It uses floating point and hi and lo, which the interrupted code must not notice. */
static void allow(int number, siginfo_t *info, void *context) {
  volatile double noise = number;
  note(info);
  noise = noise * 1.5 + seen / number;
  mprotect(base + (last_offset & -PAGE), PAGE, PROT_READ | PROT_WRITE);
}

static void leave(int number, siginfo_t *info, void *context) {
  note(info);
  longjmp(escape, number);
}

static void count(int number, siginfo_t *info, void *context) { seen += number; }

static void restarts(void) {
  handle(SIGSEGV, allow, 0);
  base = mmap(NULL, PAGES * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  double total = 0;
  for (int i = 0; i < PAGES; i++) total += (*(volatile double *)(base + i * PAGE + 8) = total / 7 + i);
  printf("%.17g after %ld faults, the last at %ld with code %ld\n", total, seen, last_offset, last_code);

  /* A store in a delay slot starts again at its branch, which is taken. */
  int skipped = 0;
  mprotect(base, PAGE, PROT_READ);
  __asm__ volatile(".set push; .set noreorder; b 1f; sb %1, 5(%2); li %0, 1; 1: .set pop"
                   : "+r"(skipped) : "r"(77), "r"(base) : "memory");
  printf("%d %d %ld\n", skipped, base[5], last_offset);
}

static int endless(int depth) {
  volatile char frame[200000];
  frame[0] = (char)depth;
  return depth < 0 ? 0 : endless(depth + 1) + frame[0];
}

static void escapes(void) {
  static char spare[32768];
  int number, file = open("short", O_RDWR | O_CREAT, 0644);
  sigaltstack(&(stack_t){.ss_sp = spare, .ss_size = sizeof spare}, NULL);
  handle(SIGSEGV, leave, SA_ONSTACK | SA_NODEFER);
  handle(SIGBUS, leave, SA_NODEFER);
  SHOW(write(file, "x", 1));
  base = mmap(NULL, 2 * PAGE, PROT_READ, MAP_SHARED, file, 0);
  if (!(number = setjmp(escape))) seen = base[PAGE + 3];
  printf("signal %d with code %ld\n", number, last_code);
  /* qemu 7.2 gives an address of the host's for this one, so it is kept out of the comparison. */
  fprintf(stderr, "bus error at %ld\n", last_offset);
  base = NULL;
  if (!(number = setjmp(escape))) base[12] = 1;
  printf("signal %d at %ld with code %ld\n", number, last_offset, last_code);
  if (!(number = setjmp(escape))) endless(0);
  printf("signal %d\n", number);
  signal(SIGSEGV, SIG_DFL);
}

static void sent(void) {
  sigset_t set;
  handle(SIGUSR1, count, 0);
  sigemptyset(&set);
  sigaddset(&set, SIGUSR1);
  sigprocmask(SIG_BLOCK, &set, NULL);
  seen = 0;
  SHOW((raise(SIGUSR1), seen));
  SHOW((sigprocmask(SIG_UNBLOCK, &set, NULL), seen));
}

static void ends(void) {
  for (int way = 0; way < 3; way++) {
    int status, child = fork();
    if (child == 0 && way == 0) exit(300);
    if (child == 0 && way == 1) raise(SIGKILL);
    while (child == 0) pause();
    if (way == 2) kill(child, SIGTERM);
    SHOW(waitpid(child, &status, 0) == child);
    SHOW(WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status));
  }
  if (vfork() == 0) _exit(0);
  SHOW(wait(NULL) > 0);
  SHOW(wait(NULL));
}

int main(void) {
  restarts();
  escapes();
  sent();
  ends();
}
