/** The registers, as GDB names and numbers them for MIPS. */
import type { Image } from '../../isa/image.js';
import { Cop0 } from '../../isa/registers.js';
import { F0, FLOAT_CONTROL, HI, LO } from '../../machine/cpu.js';
import type { Sight } from '../final-states.js';
import { placeOf, registersOf } from '../inspect/memory.js';
import { hexByte } from './packets.js';

interface Register {
  readonly name: string;
  readonly feature: 'cpu' | 'cp0' | 'fpu';
  readonly attributes?: string;
  read(sight: Sight): number;
}

const at =
  (index: number): Register['read'] =>
  ({ kernel, process }) =>
    registersOf(kernel, process)[index];

/** Only a program with a handler of its own has these. */
const exception =
  (index: number): Register['read'] =>
  ({ process }) =>
    process.handler?.registers[index] ?? 0;

const NUMBERS = Array.from({ length: 32 }, (_, number) => number);

const REGISTERS: readonly Register[] = [
  ...NUMBERS.map((n): Register => ({ name: `r${n}`, feature: 'cpu', read: at(n) })),
  { name: 'status', feature: 'cp0', read: exception(Cop0.Status) },
  { name: 'lo', feature: 'cpu', read: at(LO) },
  { name: 'hi', feature: 'cpu', read: at(HI) },
  { name: 'badvaddr', feature: 'cp0', read: exception(Cop0.BadVAddr) },
  { name: 'cause', feature: 'cp0', read: exception(Cop0.Cause) },
  { name: 'pc', feature: 'cpu', read: ({ kernel, process }) => placeOf(kernel, process) },
  ...NUMBERS.map((n): Register => ({
    name: `f${n}`,
    feature: 'fpu',
    attributes: 'type="ieee_single"',
    read: at(F0 + n),
  })),
  { name: 'fcsr', feature: 'fpu', attributes: 'group="float"', read: at(FLOAT_CONTROL) },
  { name: 'fir', feature: 'fpu', attributes: 'group="float"', read: () => 0 },
];

/** Each register's bytes, lowest first, in hexadecimal. */
export function registerDigits(sight: Sight): string[] {
  return REGISTERS.map(({ read }) => {
    const value = read(sight);
    return [0, 8, 16, 24].map((shift) => hexByte(value >>> shift)).join('');
  });
}

/**
 * For Linux, GDB steps by putting a breakpoint after each instruction, and so takes delay slots
 * for granted. With no operating system named, it leaves stepping to us.
 */
export function targetDescription({ linux }: Image): string {
  const features = ['cpu', 'cp0', 'fpu'].map((feature) => {
    const rows = REGISTERS.flatMap(({ name, attributes = '', feature: own }, number) =>
      own === feature ? `<reg name="${name}" bitsize="32" regnum="${number}" ${attributes}/>` : [],
    );
    return `<feature name="org.gnu.gdb.mips.${feature}">${rows.join('')}</feature>`;
  });
  const system = `<osabi>${linux ? 'GNU/Linux' : 'none'}</osabi>`;
  return `<target><architecture>mips</architecture>${system}${features.join('')}</target>`;
}
