/** What a program may ask about the machine and its user. No answer is the host's. */
import type { KernelConfig } from '../../ground/config.js';
import type { Hardware } from '../../ground/hardware.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { ProcessTable } from '../../records/process-table.js';
import type { Process } from '../../records/process.js';
import { cString, fail, type LinuxFamily, struct, wide, zeros } from './abi.js';
import { MOST_DESCRIPTORS } from './descriptor-table.js';
import type { Devices } from './devices.js';

/** The one user, and the one group. */
export const USER = 1000;

const NAMES = ['Linux', 'pagewalk', '6.1.0', '#1', 'mips', ''];
const NAME_SIZE = 65;
const Limit = { stack: 3, descriptors: 5, processes: 8, last: 15 } as const;
const NO_LIMIT = 0x7fffffff;
const LONGEST_RANDOM = 1 << 20;
/**
 * What `sysinfo` says, whatever the machine has. glibc's `qsort` asks, and with little memory
 * changes its algorithm, so runs with different frames would not be runs of one program.
 */
const STATED_MEMORY = 2 ** 30;
const GET_FLOAT_MODE = 46;

interface Parts {
  readonly config: Pick<
    KernelConfig,
    'cyclesPerMillisecond' | 'pageSize' | 'processLimit' | 'stackLimit'
  >;
  readonly hardware: Pick<Hardware, 'clock'>;
  readonly processes: ProcessTable;
  readonly userMemory: UserMemory;
  readonly devices: Devices;
}

type Names =
  | 'uname'
  | 'sysinfo'
  | 'getrlimit'
  | 'prlimit64'
  | 'getrandom'
  | 'sched_getaffinity'
  | 'umask'
  | 'prctl'
  | `${'get' | 'gete' | 'set'}${'uid' | 'gid'}`
  | 'set_robust_list'
  | 'rseq'
  | 'sendfile64';

export function systemCalls(parts: Parts): LinuxFamily<Names> {
  const { config, devices, hardware, processes, userMemory } = parts;

  function limitOf(resource: number): number | undefined {
    if (resource < 0 || resource > Limit.last) fail('EINVAL');
    if (resource === Limit.stack) return config.stackLimit;
    if (resource === Limit.processes) return config.processLimit;
    return resource === Limit.descriptors ? MOST_DESCRIPTORS : undefined;
  }

  const becomeUser = (_: Process, id: number): void => (id === USER ? undefined : fail('EPERM'));
  /** Programs try these, and do as well without them. */
  const absent = (): never => fail('ENOSYS');

  return {
    uname(process, address) {
      const bytes = new Uint8Array(NAMES.length * NAME_SIZE);
      NAMES.forEach((name, index) => bytes.set(cString(name), index * NAME_SIZE));
      return userMemory.write(process, address, bytes);
    },

    // prettier-ignore
    sysinfo(process, address) {
      const { cyclesPerMillisecond, pageSize } = config;
      const pages = STATED_MEMORY / pageSize;
      return userMemory.write(process, address, struct(
        hardware.clock.now / cyclesPerMillisecond / 1000, ...zeros(3), pages, pages, ...zeros(4),
        processes.living.size, 0, 0, pageSize, 0, 0,
      ));
    },

    getrlimit(process, resource, address) {
      const limit = limitOf(resource) ?? NO_LIMIT;
      return userMemory.write(process, address, struct(limit, limit));
    },

    /** The settings fix the limits. */
    *prlimit64(process, _, resource, wanted, address) {
      const limit = wide(limitOf(resource) ?? -1);
      if (wanted) fail('EPERM');
      if (address) yield* userMemory.write(process, address, struct(...limit, ...limit));
    },

    *getrandom(process, buffer, length) {
      const bytes = devices.randomBytes(Math.min(length >>> 0, LONGEST_RANDOM));
      yield* userMemory.write(process, buffer, bytes);
      return bytes.length;
    },

    /** There is one processor. The result is the size of the set. */
    *sched_getaffinity(process, _, size, address) {
      if (size >>> 0 < 4) fail('EINVAL');
      yield* userMemory.write(process, address, struct(1));
      return 4;
    },

    getuid: () => USER,
    geteuid: () => USER,
    getgid: () => USER,
    getegid: () => USER,
    setuid: becomeUser,
    setgid: becomeUser,
    umask: () => 0o022,
    /** Floating-point registers have 32 bits, which is mode 0. */
    prctl: (_, request) => (request === GET_FLOAT_MODE ? 0 : fail('EINVAL')),
    set_robust_list: absent,
    rseq: absent,
    sendfile64: absent,
  };
}
