import { REFUSED_MODE_AT } from '../../machine/cpu.js';
import type { Hardware } from '../ground/hardware.js';
import type { Console } from '../services/console.js';
import type { Lifecycle } from './lifecycle.js';

interface Parts {
  readonly hardware: Pick<Hardware, 'cpu'>;
  readonly console: Console;
  readonly lifecycle: Lifecycle;
}

const REFUSED =
  "this asked FCSR for IEEE 754-2008's NaNs, abs or neg; the program got MIPS's original ones";

/** Asking for a mode that the floating-point unit lacks is no trap, so it comes to light at exit. */
export function warnOfFloatModes({ console, hardware, lifecycle }: Parts): void {
  lifecycle.onExit.add(({ program }) => {
    const trapPc = hardware.cpu.registers[REFUSED_MODE_AT] >>> 0;
    if (trapPc !== 0) console.warnAt({ program, trapPc }, 'float-mode', REFUSED);
  });
}
