/*
 * Lets a C program measure its own paging. With -ffreestanding it is also a C library just large
 * enough for experiments; see docs/compiled-c.md. A program that uses it runs under Linux too.
 */
#ifndef PAGEWALK_H
#define PAGEWALK_H

#include <stddef.h>
#include <stdint.h>

enum {
  SYS_PAGE_STATE = 110,
  SYS_COUNTER = 111,
  SYS_MARK = 112,
  SYS_LINUX_EXIT = 4001,
  SYS_LINUX_READ = 4003,
  SYS_LINUX_WRITE = 4004,
  SYS_LINUX_BRK = 4045,
};

/* Makes any system call. The result has $v0 in its low half and $v1 in its high half. */
static inline int64_t system_call(int number, intptr_t a, intptr_t b, intptr_t c, intptr_t d) {
  register intptr_t v0 __asm__("$2") = number;
  register intptr_t v1 __asm__("$3");
  register intptr_t a0 __asm__("$4") = a;
  register intptr_t a1 __asm__("$5") = b;
  register intptr_t a2 __asm__("$6") = c;
  register intptr_t a3 __asm__("$7") = d;
  __asm__ volatile("syscall"
                   : "+r"(v0), "=r"(v1), "+r"(a0), "+r"(a1), "+r"(a2), "+r"(a3)
                   :
                   : "$8", "$9", "$10", "$11", "$12", "$13", "$14", "$15", "$24", "$25", "hi",
                     "lo", "memory");
  /* Linux reports a failure by setting $a3. */
  if (number >= 4000 && a3 != 0) return -1;
  return (int64_t)((uint64_t)(uint32_t)v1 << 32 | (uint32_t)v0);
}

#if __STDC_HOSTED__

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static inline void print_char(char c) { putchar(c); }
static inline void print_string(const char *text) { fputs(text, stdout); }
static inline void print_int(int64_t value) { printf("%lld", (long long)value); }

#else

/* In start.c, since GCC calls them on its own. */
void *memcpy(void *to, const void *from, size_t size);
void *memmove(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);
int memcmp(const void *first, const void *second, size_t size);

static inline __attribute__((noreturn)) void exit(int status) {
  for (;;) system_call(SYS_LINUX_EXIT, status, 0, 0, 0);
}

/* These two return the number of bytes moved, or -1. */
static inline int read(int file, void *buffer, size_t size) {
  return (int)system_call(SYS_LINUX_READ, file, (intptr_t)buffer, (intptr_t)size, 0);
}

static inline int write(int file, const void *buffer, size_t size) {
  return (int)system_call(SYS_LINUX_WRITE, file, (intptr_t)buffer, (intptr_t)size, 0);
}

/* Grows the heap by `size` bytes, rounded up to 8. Returns the new memory, or (void *)-1. */
static inline void *sbrk(size_t size) {
  uintptr_t start = ((uintptr_t)system_call(SYS_LINUX_BRK, 0, 0, 0, 0) + 7) & ~7u;
  uintptr_t end = start + ((size + 7) & ~7u);
  if (size > INT32_MAX || (uintptr_t)system_call(SYS_LINUX_BRK, (intptr_t)end, 0, 0, 0) != end) {
    return (void *)-1;
  }
  return (void *)start;
}

static inline void print_char(char c) { write(1, &c, 1); }

static inline void print_string(const char *text) {
  size_t length = 0;
  while (text[length]) length++;
  write(1, text, length);
}

static inline void print_int(int64_t value) {
  char digits[20];
  char *first = digits + sizeof digits;
  uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
  do *--first = (char)('0' + rest % 10);
  while (rest /= 10);
  if (value < 0) *--first = '-';
  write(1, first, (size_t)(digits + sizeof digits - first));
}

#endif

/* The rest ask pagewalk's kernel. Elsewhere they do nothing, and their results mean nothing. */

/* Starts a phase that the report accounts for separately. */
static inline void mark(const char *name) { system_call(SYS_MARK, (intptr_t)name, 0, 0, 0); }

/* 0 is cycles, 1 instructions and 2 major faults; sys.inc names them all. */
static inline int64_t counter(int which) { return system_call(SYS_COUNTER, which, 0, 0, 0); }

/* Bits: 1 resident, 2 used, 4 dirty, 8 in the TLB. It does not touch the page. */
static inline int page_state(const void *address) {
  return (int)system_call(SYS_PAGE_STATE, (intptr_t)address, 0, 0, 0);
}

#endif
