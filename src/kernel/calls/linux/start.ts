/** How a Linux program starts: with its arguments on its stack, and in its interpreter if it has one. */
import { ElfFile } from '../../../isa/elf-file.js';
import { LOADER_PAGE, PROGRAM_HEADER, ProgramFlag, sizeOf } from '../../../isa/elf-format.js';
import { MAPPINGS_START, USER_END } from '../../../isa/layout.js';
import { Reg } from '../../../isa/registers.js';
import { PagewalkError } from '../../../support/errors.js';
import { formatSize } from '../../../support/format.js';
import type { KernelConfig } from '../../ground/config.js';
import type { Host } from '../../ground/host.js';
import type { Regions } from '../../pager/regions.js';
import type { UserMemory } from '../../pager/user-memory.js';
import type { File } from '../../records/file.js';
import type { Process } from '../../records/process.js';
import { privateRegion } from '../../records/region.js';
import type { PageCache } from '../../services/page-cache.js';
import { cString, Failure } from './abi.js';
import type { Devices } from './devices.js';
import { absolute, type FileTree } from './file-tree.js';
import { noteLibrary } from './libraries.js';
import { USER } from './system.js';

/** The keys of the auxiliary vector, by which the kernel tells a C library about the machine. */
const At = {
  end: 0,
  headers: 3,
  headerSize: 4,
  headerCount: 5,
  pageSize: 6,
  interpreter: 7,
  entry: 9,
  user: 11,
  effectiveUser: 12,
  group: 13,
  effectiveGroup: 14,
  ticksPerSecond: 17,
  secure: 23,
  random: 25,
  name: 31,
} as const;
const RANDOM_BYTES = 16;
const INTERPRETER_BASE = MAPPINGS_START;

export interface Invocation {
  /** The program's name comes before these. */
  readonly args?: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
}

interface Parts {
  readonly config: Pick<KernelConfig, 'pageSize' | 'stackLimit'>;
  readonly host: Host;
  readonly files: PageCache;
  readonly regions: Regions;
  readonly userMemory: UserMemory;
  readonly devices: Devices;
  readonly tree: FileTree;
}

function refuse(message: string): never {
  throw new PagewalkError('usage', message);
}

function openInterpreter({ config, host, tree }: Parts, program: string, path: string): File {
  const instead = 'or link it with -static';
  if (config.pageSize < LOADER_PAGE)
    refuse(
      `${program} is dynamically linked, which needs pages of ${formatSize(LOADER_PAGE)} or more; use those, ${instead}`,
    );
  try {
    const entry = tree.get(absolute('/', path));
    if (entry.kind === 'file' && tree.open(entry).home === 'sysroot') return tree.open(entry);
  } catch (thrown) {
    if (!(thrown instanceof Failure)) throw thrown;
  }
  const lack = host.sysroot
    ? 'the --sysroot folder has none; name one that does'
    : 'no --sysroot folder was named; name one that has it';
  throw new PagewalkError(
    'data',
    `${program} is dynamically linked and needs ${JSON.stringify(path)}, but ${lack} (on Debian, /usr/mipsel-linux-gnu from libc6-mipsel-cross), ${instead}`,
  );
}

/** Maps the dynamic linker as a private file, as it will itself map each library. Returns its entry. */
function mapInterpreter(parts: Parts, process: Process, path: string): number {
  const { config, files, regions, userMemory } = parts;
  const file = openInterpreter(parts, process.program.image.name, path);
  const elf = new ElfFile(files.contents(file), file.pages.name);
  let reached = 0;
  for (const { address, offset, fileSize, memorySize, flags } of elf.libraryLoads(
    config.pageSize,
  )) {
    const first = INTERPRETER_BASE + address;
    const start = first & -config.pageSize;
    const stored = first + fileSize;
    const [middle, end] = [stored, first + memorySize].map((edge) => regions.roundUp(edge));
    if (start < reached) elf.refuse(`cannot be mapped in pages of ${formatSize(config.pageSize)}`);
    const writable = (flags & ProgramFlag.write) !== 0;
    const executable = (flags & ProgramFlag.execute) !== 0;
    const region = {
      ...privateRegion('mapping', start, middle),
      writable,
      executable,
      store: file.pages,
      origin: first - offset,
    };
    noteLibrary(files, process, region);
    if (middle > start) regions.map(process, region);
    if (end > middle) regions.map(process, privateRegion('mapping', middle, end));
    // The file goes on after the segment's last stored byte, where its variables must start as zeros.
    if (memorySize > fileSize && writable)
      process.errands.push(userMemory.write(process, stored, new Uint8Array(middle - stored)));
    reached = end;
  }
  return INTERPRETER_BASE + elf.header.entry;
}

/** From its lowest address: `argc`, `argv`, `envp`, the auxiliary vector, and what those point at. */
function buildStack(
  { config, devices }: Parts,
  { program: { image } }: Process,
  { args = [], env = {} }: Invocation,
): Uint8Array {
  const words = image.dialect === 'mars' ? args : [image.name, ...args];
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  const pieces = [devices.randomBytes(RANDOM_BYTES), ...[...words, ...variables].map(cString)];
  const piecesSize = pieces.reduce((sum, { length }) => sum + length, 0);
  let next = USER_END - piecesSize;
  const [random, ...pointers] = pieces.map(({ length }) => (next += length) - length);
  const auxiliary = [
    [At.headers, image.linux?.headers ?? 0],
    [At.headerSize, sizeOf(PROGRAM_HEADER)],
    [At.headerCount, image.linux?.headerCount ?? 0],
    [At.pageSize, config.pageSize],
    [At.interpreter, image.linux?.interpreter === undefined ? 0 : INTERPRETER_BASE],
    [At.entry, image.entry],
    ...[At.user, At.effectiveUser, At.group, At.effectiveGroup].map((key) => [key, USER]),
    [At.ticksPerSecond, 100],
    [At.secure, 0],
    [At.random, random],
    [At.name, pointers[0]],
    [At.end, 0],
  ];
  const vectors = [
    words.length,
    pointers.slice(0, words.length),
    0,
    pointers.slice(words.length),
    0,
    auxiliary,
  ].flat(2);
  const size = (4 * vectors.length + piecesSize + 15) & ~15;
  if (size > config.stackLimit / 4)
    refuse(
      `the arguments and the environment take ${formatSize(size)}, which is over a quarter of limits.stack`,
    );
  const stack = new Uint8Array(size);
  new Int32Array(stack.buffer).set(vectors);
  pieces.reduce((at, piece) => (stack.set(piece, at), at + piece.length), size - piecesSize);
  return stack;
}

/** Readies a process that has just been spawned. Any other kind of program gets this stack only for arguments. */
export function start(parts: Parts, process: Process, invocation: Invocation): void {
  const { registers, program, space } = process;
  const { linux } = program.image;
  if (!linux && !invocation.args?.length) return;
  const stack = buildStack(parts, process, invocation);
  const pointer = USER_END - stack.length;
  registers[Reg.sp] = pointer;
  // It is the kernel that touches the stack first, and so takes the fault.
  process.errands.push(parts.userMemory.write(process, pointer, stack));
  if (!linux) {
    // This is where SPIM and MARS put `argc` and `argv`.
    registers[Reg.a0] = new Int32Array(stack.buffer)[0];
    registers[Reg.a1] = pointer + 4;
    return;
  }
  const region = space.regionAt(pointer);
  if (region) region.executable = linux.executableStack;
  if (linux.interpreter !== undefined)
    process.pc = process.trapPc = mapInterpreter(parts, process, linux.interpreter);
}
