/** What can be told of a TLB handler's instructions without running them. */
import { instructionOf } from '../isa/decode.js';
import type { Image } from '../isa/image.js';
import { KERNEL_TEXT_START } from '../isa/layout.js';
import { Reg } from '../isa/registers.js';
import { PAGE_FAULT } from '../isa/tlb-handler.js';
import type { KernelPort } from './kernel-port.js';

/** These raise no exception, take no extra time, and change no general register but their result. */
const SIMPLE =
  /^(s[lr][la]v?|addi?u|subu|(and|or|xor)i?|nor|slti?u?|lui|l[bh]u?|lw|m[ft]c0|tlb\w+)$/;
const BRANCH = /^(j|beq|bne|b[gl][et]z)$/;
const OWN: readonly number[] = [Reg.zero, Reg.k0, Reg.k1];

/** Coprocessor 1, its extended opcode, and its loads and stores. */
export function isFloatingPoint(word: number): boolean {
  return ((word >>> 26) & ~0x02) === 0x11 || ((word >>> 26) & ~0x0c) === 0x31;
}

/** The general register that an instruction names as its result, or 0. */
export function destinationOf(word: number): number {
  const { mnemonic = '', operands = [] } = instructionOf(word) ?? {};
  if (operands[0] === 'rd') return (word >>> 11) & 31;
  return operands[0] === 'rt' && !/^(s[bhw][lr]?|mtc0)$/.test(mnemonic) ? (word >>> 16) & 31 : 0;
}

/** By word of `.ktext`: 1 for a simple instruction with a result in `$k0` or `$k1`, and for a plain branch. */
export function quietWords(port: KernelPort, { delaySlots }: Image): Uint8Array {
  const is = (kind: RegExp, address: number): boolean => {
    const word = port.codeAt(address);
    if (word === undefined || !kind.test(instructionOf(word)?.mnemonic ?? '')) return false;
    return kind === BRANCH || OWN.includes(destinationOf(word));
  };
  return Uint8Array.from({ length: (PAGE_FAULT - KERNEL_TEXT_START) / 4 }, (_, index) => {
    const address = KERNEL_TEXT_START + 4 * index;
    return Number(
      is(SIMPLE, address) || (is(BRANCH, address) && (!delaySlots || is(SIMPLE, address + 4))),
    );
  });
}
