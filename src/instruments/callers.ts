/**
 * When a process is killed inside the C library, finds the call in the program's own source that led
 * there. MIPS keeps no chain of frames, so each function's prologue is read to learn its frame.
 */
import { lastAtOrBefore, segmentAt, sourceLineAt } from '../isa/image.js';
import { Reg } from '../isa/registers.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Process } from '../kernel/records/process.js';
import { peekPaged } from './peek.js';

const MOST_FRAMES = 32;
const LONGEST_FUNCTION = 65_536;

/** The upper halves of the instructions that a prologue is made of. */
const Upper = { growStack: 0x27bd, saveRa: 0xafbf, saveFp: 0xafbe, loadGp: 0x3c1c } as const;
/** `move $fp, $sp`, as `or` and as `addu`. */
const SET_FP = [0x03a0f025, 0x03a0f021];

interface Frame {
  readonly pc: number;
  readonly sp: number;
  readonly fp: number;
  /** Only the innermost function can still have its return address in `$ra`. */
  readonly ra?: number;
}

type Peek = (address: number) => number;

/** `jal`, `jalr` or `bal`. */
function isCall(word: number): boolean {
  return word >>> 26 === 3 || (word & 0xfc00003f) === 9 || word >>> 16 === 0x0411;
}

/** A library's private functions have no names, but start by loading `$gp`. */
function functionStart({ program }: Process, pc: number, peek: Peek): number {
  const { image, libraries } = program;
  if (segmentAt(image, pc)) return lastAtOrBefore(image.symbols, pc)?.address ?? pc;
  const library = libraries.findLast(({ start, end }) => start <= pc && pc < end);
  const named = library && lastAtOrBefore(library.functions(), pc - library.origin);
  if (named && pc < library.origin + named.address + named.size)
    return library.origin + named.address;
  let start = pc;
  while (start > pc - LONGEST_FUNCTION && peek(start) >>> 16 !== Upper.loadGp) start -= 4;
  return start;
}

/** Undefined if what should be the return address does not follow a call. */
function callerOf(process: Process, { pc, sp, fp, ra = 0 }: Frame, peek: Peek): Frame | undefined {
  const saved = new Map<number, number>();
  let [size, base] = [0, sp];
  const start = Math.max(functionStart(process, pc, peek), pc - LONGEST_FUNCTION);
  for (let at = start; at < pc; at += 4) {
    const word = peek(at);
    const [upper, offset] = [word >>> 16, (word << 16) >> 16];
    if (upper === Upper.growStack && offset < 0) size ||= -offset;
    if ((upper === Upper.saveRa || upper === Upper.saveFp) && !saved.has(upper))
      saved.set(upper, offset);
    if (SET_FP.includes(word)) base = fp;
  }
  const restored = (upper: number, unsaved: number): number => {
    const offset = saved.get(upper);
    return offset === undefined ? unsaved : peek(base + offset);
  };
  const call = restored(Upper.saveRa, ra) - 8;
  if (call % 4 !== 0 || !isCall(peek(call))) return undefined;
  return { pc: call, sp: base + size, fp: restored(Upper.saveFp, fp) };
}

function ownCall(kernel: Kernel, process: Process): number | undefined {
  const { image } = process.program;
  const { registers, pc } = kernel.hardware.cpu;
  const isOwn = (address: number): boolean => Boolean(sourceLineAt(image, address)?.text);
  // One that is killed from outside may have gone on since it last entered the kernel.
  if (isOwn(process.trapPc) || Math.abs(pc - process.trapPc) > 4) return undefined;
  const peek: Peek = (address) => peekPaged(kernel, process, address) ?? 0;
  const [sp, fp, ra] = [Reg.sp, Reg.fp, Reg.ra].map((number) => registers[number]);
  let frame: Frame | undefined = { pc: process.trapPc, sp, fp, ra };
  for (let depth = 0; frame && depth < MOST_FRAMES; depth++) {
    frame = callerOf(process, frame, peek);
    if (frame && isOwn(frame.pc)) return frame.pc;
  }
  return undefined;
}

/** For each process that is killed outside its own source, the call's address if it can be found. */
export function watchCallers(kernel: Kernel): ReadonlyMap<Process, number> {
  const callers = new Map<Process, number>();
  kernel.lifecycle.onExit.add((process) => {
    const { compiled, lines } = process.program.image;
    const call =
      process.termination?.kill && compiled && lines.length > 0 && ownCall(kernel, process);
    if (call) callers.set(process, call);
  });
  return callers;
}
