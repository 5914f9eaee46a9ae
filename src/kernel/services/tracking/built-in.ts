import type { MmuMode } from '../../../machine/config.js';
import { emulatedBits } from './emulated-bits.js';
import { hardwareBits } from './hardware-bits.js';
import { softwareTlb } from './software-tlb.js';
import type { TrackingDefinition } from './tracking.js';

/** The scheme that goes with each MMU. A plug-in can build on one. */
export const BUILT_IN_TRACKING: Readonly<Record<MmuMode, TrackingDefinition>> = {
  hardware: { ...hardwareBits, isBuiltIn: true },
  emulated: { ...emulatedBits, isBuiltIn: true },
  mips: { ...softwareTlb, isBuiltIn: true },
};
