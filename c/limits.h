/* GCC's own <limits.h>. In freestanding C, it is told not to look for a C library's as well. */
#if !__STDC_HOSTED__
#define _LIBC_LIMITS_H_
#endif
#include_next <limits.h>
