/* GCC's own <limits.h>, told not to look for a C library's as well. */
#define _LIBC_LIMITS_H_
#include_next <limits.h>
