/** The system calls of Linux on 32-bit MIPS, whose convention is called o32. */

export const FIRST_LINUX_CALL = 4000;

/** Every name, in the order of their numbers. */
const NAMES = `
  syscall exit fork read write open close waitpid creat link unlink execve chdir time mknod chmod
  lchown break - lseek getpid mount umount setuid getuid stime ptrace alarm - pause utime stty
  gtty access nice ftime sync kill rename mkdir rmdir dup pipe times prof brk setgid getgid signal
  geteuid getegid acct umount2 lock ioctl fcntl mpx setpgid ulimit - umask chroot ustat dup2
  getppid getpgrp setsid sigaction sgetmask ssetmask setreuid setregid sigsuspend sigpending
  sethostname setrlimit getrlimit getrusage gettimeofday settimeofday getgroups setgroups -
  symlink - readlink uselib swapon reboot readdir mmap munmap truncate ftruncate fchmod fchown
  getpriority setpriority profil statfs fstatfs ioperm socketcall syslog setitimer getitimer stat
  lstat fstat - iopl vhangup idle vm86 wait4 swapoff sysinfo ipc fsync sigreturn clone
  setdomainname uname modify_ldt adjtimex mprotect sigprocmask create_module init_module
  delete_module get_kernel_syms quotactl getpgid fchdir bdflush sysfs personality afs_syscall
  setfsuid setfsgid _llseek getdents _newselect flock msync readv writev cacheflush cachectl
  sysmips - getsid fdatasync _sysctl mlock munlock mlockall munlockall sched_setparam
  sched_getparam sched_setscheduler sched_getscheduler sched_yield sched_get_priority_max
  sched_get_priority_min sched_rr_get_interval nanosleep mremap accept bind connect getpeername
  getsockname getsockopt listen recv recvfrom recvmsg send sendmsg sendto setsockopt shutdown
  socket socketpair setresuid getresuid query_module poll nfsservctl setresgid getresgid prctl
  rt_sigreturn rt_sigaction rt_sigprocmask rt_sigpending rt_sigtimedwait rt_sigqueueinfo
  rt_sigsuspend pread64 pwrite64 chown getcwd capget capset sigaltstack sendfile getpmsg putpmsg
  mmap2 truncate64 ftruncate64 stat64 lstat64 fstat64 pivot_root mincore madvise getdents64
  fcntl64 - gettid readahead setxattr lsetxattr fsetxattr getxattr lgetxattr fgetxattr listxattr
  llistxattr flistxattr removexattr lremovexattr fremovexattr tkill sendfile64 futex
  sched_setaffinity sched_getaffinity io_setup io_destroy io_getevents io_submit io_cancel
  exit_group lookup_dcookie epoll_create epoll_ctl epoll_wait remap_file_pages set_tid_address
  restart_syscall fadvise64 statfs64 fstatfs64 timer_create timer_settime timer_gettime
  timer_getoverrun timer_delete clock_settime clock_gettime clock_getres clock_nanosleep tgkill
  utimes mbind get_mempolicy set_mempolicy mq_open mq_unlink mq_timedsend mq_timedreceive
  mq_notify mq_getsetattr vserver waitid - add_key request_key keyctl set_thread_area inotify_init
  inotify_add_watch inotify_rm_watch migrate_pages openat mkdirat mknodat fchownat futimesat
  fstatat64 unlinkat renameat linkat symlinkat readlinkat fchmodat faccessat pselect6 ppoll
  unshare splice sync_file_range tee vmsplice move_pages set_robust_list get_robust_list
  kexec_load getcpu epoll_pwait ioprio_set ioprio_get utimensat signalfd timerfd eventfd fallocate
  timerfd_create timerfd_gettime timerfd_settime signalfd4 eventfd2 epoll_create1 dup3 pipe2
  inotify_init1 preadv pwritev rt_tgsigqueueinfo perf_event_open accept4 recvmmsg fanotify_init
  fanotify_mark prlimit64 name_to_handle_at open_by_handle_at clock_adjtime syncfs sendmmsg setns
  process_vm_readv process_vm_writev kcmp finit_module sched_setattr sched_getattr renameat2
  seccomp getrandom memfd_create bpf execveat userfaultfd membarrier mlock2 copy_file_range
  preadv2 pwritev2 pkey_mprotect pkey_alloc pkey_free statx rseq io_pgetevents - - - - - - - - - -
  - - - - - - - - - - - - - - semget semctl shmget shmctl shmat shmdt msgget msgsnd msgrcv msgctl
  clock_gettime64 clock_settime64 clock_adjtime64 clock_getres_time64 clock_nanosleep_time64
  timer_gettime64 timer_settime64 timerfd_gettime64 timerfd_settime64 utimensat_time64
  pselect6_time64 ppoll_time64 - io_pgetevents_time64 recvmmsg_time64 mq_timedsend_time64
  mq_timedreceive_time64 semtimedop_time64 rt_sigtimedwait_time64 futex_time64
  sched_rr_get_interval_time64 pidfd_send_signal io_uring_setup io_uring_enter io_uring_register
  open_tree move_mount fsopen fsconfig fsmount fspick pidfd_open clone3 close_range openat2
  pidfd_getfd faccessat2 process_madvise epoll_pwait2 mount_setattr quotactl_fd
  landlock_create_ruleset landlock_add_rule landlock_restrict_self - process_mrelease futex_waitv
  set_mempolicy_home_node`
  .trim()
  .split(/\s+/);

/**
 * The calls that the kernel answers, with a letter for each argument: `d` decimal, `x` hexadecimal,
 * `o` octal, `s` a string, `b` a buffer whose length is next, `a` a folder's descriptor, `g` a signal,
 * `p` a protection, `m` and `f` the flags of `mmap` and `open`, and `-` the padding before a 64-bit pair.
 */
export const LINUX_CALLS = {
  exit: 'd',
  exit_group: 'd',
  fork: '',
  clone: 'xxxxx',
  wait4: 'dxxx',
  getpid: '',
  gettid: '',
  getppid: '',
  set_tid_address: 'x',
  set_thread_area: 'x',
  sched_yield: '',
  brk: 'x',
  mmap2: 'xdpmdd',
  munmap: 'xd',
  mremap: 'xddxx',
  mprotect: 'xdp',
  msync: 'xdx',
  madvise: 'xdd',
  mlock: 'xd',
  munlock: 'xd',
  mincore: 'xdx',
  cacheflush: 'xdd',
  read: 'dxd',
  write: 'dbd',
  readv: 'dxd',
  writev: 'dxd',
  pread64: 'dxd-dd',
  pwrite64: 'dbd-dd',
  lseek: 'ddd',
  _llseek: 'dddxd',
  truncate: 'sd',
  truncate64: 's-dd',
  ftruncate64: 'd-dd',
  ftruncate: 'dd',
  fsync: 'd',
  fdatasync: 'd',
  close: 'd',
  dup: 'd',
  dup2: 'dd',
  dup3: 'ddx',
  fcntl: 'ddx',
  fcntl64: 'ddx',
  ioctl: 'dxx',
  pipe: '',
  pipe2: 'xx',
  poll: 'xdd',
  open: 'sfo',
  openat: 'asfo',
  creat: 'so',
  unlink: 's',
  unlinkat: 'asx',
  rename: 'ss',
  renameat: 'asas',
  mkdir: 'so',
  mkdirat: 'aso',
  rmdir: 's',
  chdir: 's',
  getcwd: 'xd',
  getdents64: 'dxd',
  stat64: 'sx',
  lstat64: 'sx',
  fstat64: 'dx',
  fstatat64: 'asxx',
  statx: 'asxxx',
  access: 'sd',
  faccessat: 'asd',
  readlink: 'sxd',
  rt_sigaction: 'gxxd',
  rt_sigprocmask: 'dxxd',
  rt_sigsuspend: 'xd',
  sigaltstack: 'xx',
  kill: 'dg',
  tkill: 'dg',
  tgkill: 'ddg',
  pause: '',
  alarm: 'd',
  time: 'x',
  gettimeofday: 'xx',
  clock_gettime: 'dx',
  clock_gettime64: 'dx',
  clock_getres: 'dx',
  clock_getres_time64: 'dx',
  nanosleep: 'xx',
  clock_nanosleep: 'dxxx',
  clock_nanosleep_time64: 'dxxx',
  times: 'x',
  getrusage: 'dx',
  uname: 'x',
  sysinfo: 'x',
  getrlimit: 'dx',
  prlimit64: 'ddxx',
  getrandom: 'xdx',
  getuid: '',
  geteuid: '',
  getgid: '',
  getegid: '',
  umask: 'o',
  setuid: 'd',
  setgid: 'd',
  chmod: 'so',
  fchmod: 'do',
  chown: 'sdd',
  fchown: 'ddd',
  utimensat: 'asxx',
  utimensat_time64: 'asxx',
  fadvise64: 'd-ddddd',
  fallocate: 'dxdddd',
  sched_getaffinity: 'ddx',
  futex: 'xxdx',
  prctl: 'dx',
  set_robust_list: 'xd',
  rseq: 'xdxx',
  sendfile64: 'ddxd',
} as const;

export type LinuxCallName = keyof typeof LINUX_CALLS;

export function isLinuxCall(number: number): boolean {
  return number >= FIRST_LINUX_CALL && number < FIRST_LINUX_CALL + 1000;
}

/** Undefined for a number that Linux does not use. */
export function linuxCallName(number: number): string | undefined {
  const name = NAMES[number - FIRST_LINUX_CALL];
  return name === '-' ? undefined : name;
}

/** The values of `errno` that the kernel gives. Above 34 they are not those of a PC. */
export const ERRNO = {
  EPERM: 1,
  ENOENT: 2,
  ESRCH: 3,
  EINTR: 4,
  EIO: 5,
  EBADF: 9,
  ECHILD: 10,
  EAGAIN: 11,
  ENOMEM: 12,
  EACCES: 13,
  EFAULT: 14,
  EBUSY: 16,
  EEXIST: 17,
  EXDEV: 18,
  ENODEV: 19,
  ENOTDIR: 20,
  EISDIR: 21,
  EINVAL: 22,
  ENFILE: 23,
  EMFILE: 24,
  ENOTTY: 25,
  EFBIG: 27,
  ENOSPC: 28,
  ESPIPE: 29,
  EROFS: 30,
  EPIPE: 32,
  ERANGE: 34,
  ENOLCK: 46,
  ENAMETOOLONG: 78,
  EOVERFLOW: 79,
  ENOSYS: 89,
  ENOTEMPTY: 93,
} as const;

export type ErrnoName = keyof typeof ERRNO;

/** The numbers of signals, some of which also differ from a PC's. */
export const SIGNALS = {
  SIGHUP: 1,
  SIGINT: 2,
  SIGQUIT: 3,
  SIGILL: 4,
  SIGTRAP: 5,
  SIGABRT: 6,
  SIGFPE: 8,
  SIGKILL: 9,
  SIGBUS: 10,
  SIGSEGV: 11,
  SIGPIPE: 13,
  SIGALRM: 14,
  SIGTERM: 15,
  SIGUSR1: 16,
  SIGUSR2: 17,
  SIGCHLD: 18,
  SIGWINCH: 20,
  SIGURG: 21,
  SIGSTOP: 23,
  SIGTSTP: 24,
  SIGCONT: 25,
} as const;

export function signalName(number: number): string {
  return Object.entries(SIGNALS).find(([, each]) => each === number)?.[0] ?? `signal ${number}`;
}
