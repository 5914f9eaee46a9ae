/** How far each way of stepping goes. */
import { instructionOf } from '../isa/decode.js';
import { sourceLineAt } from '../isa/image.js';
import { Reg } from '../isa/registers.js';
import { modeServing } from './inspect/handler.js';
import { pcOf, peekWord, placeOf } from './inspect/memory.js';
import type { Goal, Run } from './run.js';

const CALL = /^jal/;
const CALL_IF_TAKEN = /^b..zal/;
const JUMP_TO_REGISTER = /^jr/;

/** Stops when the subject starts a new line, with `depth` calls open or fewer. Calls are counted. */
function lineAtDepth(run: Run, depth: number): Goal {
  const { kernel, subject } = run;
  const { image } = subject.program;
  const place = (pc: number): string => {
    const source = sourceLineAt(image, pc);
    return source ? `${source.line} ${source.file}` : String(pc);
  };
  let last = placeOf(kernel, subject);
  const first = { pc: last, place: place(last) };
  /** Where each call that is open will return to. */
  const returns: number[] = [];
  let open = 0;
  return {
    atMoment() {
      if (subject.state === 'ended') return run.arriving !== undefined;
      if (run.arriving !== subject || kernel.hardware.cpu.inDelaySlot) return false;
      const pc = pcOf(kernel, subject);
      const word = peekWord(kernel, subject, last) ?? 0;
      const mnemonic = instructionOf(word)?.mnemonic ?? '';
      const following = last + (image.delaySlots ? 8 : 4);
      if (CALL.test(mnemonic) || (CALL_IF_TAKEN.test(mnemonic) && pc !== following))
        open = returns.push(following);
      if (JUMP_TO_REGISTER.test(mnemonic) && ((word >>> 21) & 31) === Reg.ra) {
        // The first call of a library's function makes one more, to the linker, which never returns.
        open = returns.includes(pc) ? returns.lastIndexOf(pc) : open - 1;
        returns.length = Math.max(0, open);
      }
      last = pc;
      return open <= depth && (open < 0 || pc === first.pc || place(pc) !== first.place);
    },
  };
}

/** From inside the TLB handler: stops once it has ended, and if `byLine` at its next line too. */
function inHandler(run: Run, byLine: boolean): Goal | undefined {
  const mode = modeServing(run.kernel);
  if (!mode) return undefined;
  const start = mode.pc;
  const lineAt = (pc: number): number | undefined => sourceLineAt(mode.image, pc)?.line;
  const isNewLine = (): boolean => mode.pc === start || lineAt(mode.pc) !== lineAt(start);
  return { atMoment: () => !modeServing(run.kernel) || (byLine && isNewLine()) };
}

export const GOALS = {
  /** The next attempt at an instruction, or the kernel's next step. */
  moment: (): Goal => ({ atMoment: () => true }),
  /** The next instruction, past all the faults that this one takes. */
  instruction: (run: Run): Goal => ({ atMoment: () => run.arriving !== undefined }),
  /** The next line of source, past any call. */
  line: (run: Run): Goal => inHandler(run, true) ?? lineAtDepth(run, 0),
  /** The next instruction that has a line of source, as from a library into the program. */
  source: (run: Run): Goal => ({
    atMoment() {
      const process = run.arriving;
      return !!process && !!sourceLineAt(process.program.image, pcOf(run.kernel, process));
    },
  }),
  return: (run: Run): Goal => inHandler(run, false) ?? lineAtDepth(run, -1),
  fault: (run: Run): Goal => ({ onEvent: () => run.journal.faultBegan }),
  /** Only a breakpoint stops it. */
  breakpoint: (): Goal => ({}),
} as const;

export type Distance = keyof typeof GOALS;
/** Lines and calls are counted from where a step begins, so they have no reverse. */
export type BackDistance = Exclude<Distance, 'line' | 'return'>;
