/* Prints a call, its result and, if it failed, the number in errno. */
#define _GNU_SOURCE
#define _FILE_OFFSET_BITS 64
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#define SHOW(call)                                                       \
  do {                                                                   \
    long shown = (long)(call);                                           \
    printf("%s = %ld, errno %d\n", #call, shown, shown == -1 ? errno : 0); \
    fflush(stdout);                                                      \
  } while (0)

#define PAGE 4096
