/** The registers of coprocessors 0 and 1, for a program that has a use for them. */
import { instructionOf } from '../../isa/decode.js';
import type { Image } from '../../isa/image.js';
import { FLOATING_POINT, type Instruction } from '../../isa/instructions.js';
import { Cop0 } from '../../isa/registers.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Process } from '../../kernel/records/process.js';
import { F0, FLOAT_CONTROL } from '../../machine/cpu.js';
import { flagPosition, ROUNDING } from '../../machine/float/control.js';
import { doublesOf, singlesOf } from '../../machine/float/registers.js';
import { javaText } from '../../support/real-text.js';
import { type CoprocessorRegister, modeServing, systemRegisters } from './handler.js';
import { registersOf } from './memory.js';

export type { CoprocessorRegister };

const ROUNDINGS = ['to nearest', 'toward zero', 'up', 'down'];
const floatCode = new WeakMap<Image, readonly Instruction[]>();

/** The floating-point instructions in a program's code, once each. */
function floatCodeOf(image: Image): readonly Instruction[] {
  let found = floatCode.get(image);
  if (found) return found;
  const rows = new Set<Instruction | undefined>();
  for (const { bytes, executable } of [...image.segments, ...(image.kernelSegments ?? [])]) {
    if (!executable) continue;
    for (const word of new Int32Array(Uint8Array.from(bytes).buffer, 0, bytes.length >> 2))
      rows.add(instructionOf(word));
  }
  floatCode.set(image, (found = FLOATING_POINT.filter((row) => rows.has(row))));
  return found;
}

/** Whether a program's floating-point registers are better read in pairs. */
export function usesDoubles(image: Image): boolean {
  return floatCodeOf(image).some(({ mnemonic }) => /\.d\b|dc1$/.test(mnemonic));
}

/** `$f0` to `$f31` and FCSR, or none if the program has had no use for them. */
export function floatRegisters(kernel: Kernel, process: Process): CoprocessorRegister[] {
  const registers = registersOf(kernel, process);
  const isWritten = registers.subarray(F0, FLOAT_CONTROL + 1).some((bits) => bits !== 0);
  if (!isWritten && floatCodeOf(process.program.image).length === 0) return [];
  const doubles = doublesOf(registers);
  const fcsr = registers[FLOAT_CONTROL];
  const flags = [0, 1, 2, 3, 4, 5, 6, 7].filter((flag) => (fcsr >>> flagPosition(flag)) & 1);
  return [
    ...Array.from(singlesOf(registers), (single, number) => ({
      name: `f${number}`,
      bits: registers[F0 + number],
      meaning:
        `single ${javaText(single, 'single')}` +
        (number % 2 === 0 ? `, double ${javaText(doubles[number / 2], 'double')}` : ''),
    })),
    {
      name: 'fcsr',
      bits: fcsr,
      meaning: `rounds ${ROUNDINGS[fcsr & ROUNDING]}; flags set: ${flags.join(', ') || 'none'}`,
    },
  ];
}

/** What a program's own handler sees of coprocessor 0. None if it has no handler. */
export function exceptionRegisters({ handler }: Process): CoprocessorRegister[] {
  if (!handler) return [];
  return (['BadVAddr', 'Status', 'Cause', 'EPC'] as const).map((name) => {
    const bits = handler.registers[Cop0[name]];
    return { name, bits, meaning: name === 'Cause' ? `code ${(bits >> 2) & 31}` : '' };
  });
}

/** Coprocessor 0 for the TLB handler, unless it is not running and the program has a handler of its own. */
export function coprocessor0(kernel: Kernel, process: Process): CoprocessorRegister[] {
  const own = modeServing(kernel, process) ? [] : exceptionRegisters(process);
  return own.length > 0 ? own : systemRegisters(kernel);
}
