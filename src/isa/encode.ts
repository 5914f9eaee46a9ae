import { invariant } from '../support/errors.js';
import { INSTRUCTIONS, Op, type Operand } from './instructions.js';

/** Where each operand lies in the word. The base register of `memory` is in `rs`. */
export const FIELDS: Readonly<Record<Operand, { shift: number; mask: number }>> = {
  rs: { shift: 21, mask: 31 },
  rt: { shift: 16, mask: 31 },
  rd: { shift: 11, mask: 31 },
  shift: { shift: 6, mask: 31 },
  signed: { shift: 0, mask: 0xffff },
  unsigned: { shift: 0, mask: 0xffff },
  memory: { shift: 0, mask: 0xffff },
  branch: { shift: 0, mask: 0xffff },
  jump: { shift: 0, mask: 0x3ffffff },
};

const BY_MNEMONIC = new Map(INSTRUCTIONS.map((row) => [row.mnemonic, row]));

/** The bits in which `syscall`, `sync`, `break` and the register traps carry a code. */
export function codeField(op: Op): { shift: number; mask: number } | undefined {
  if (op === Op.Syscall) return { shift: 6, mask: 0xfffff };
  if (op === Op.Sync) return FIELDS.shift;
  if (op === Op.Break) return { shift: 16, mask: 0x3ff };
  return op >= Op.Tge && op <= Op.Tne ? { shift: 6, mask: 0x3ff } : undefined;
}

/**
 * The word of a real instruction. `values` are its fields in written order: a `memory` operand is
 * two, offset then base, and a code may come last. Bits that do not fit a field are dropped.
 */
export function encode(mnemonic: string, values: readonly number[]): number {
  const instruction = BY_MNEMONIC.get(mnemonic);
  invariant(instruction, `${mnemonic} is a real instruction`);
  const { op, operands } = instruction;
  const fields = operands.map((operand) => FIELDS[operand]);
  const last = operands.includes('memory') ? FIELDS.rs : codeField(op);
  if (last) fields.push(last);
  let word = instruction.bits;
  fields.forEach(({ shift, mask }, index) => (word |= ((values[index] ?? 0) & mask) << shift));
  // MIPS32 asks for these two to name their destination twice.
  if (op === Op.Clz || op === Op.Clo) word |= (values[0] & 31) << FIELDS.rt.shift;
  return word >>> 0;
}
