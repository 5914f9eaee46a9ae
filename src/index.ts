/** The library. Everything exported here is supported for good; docs/library.md describes it. */
export { assemble, type AssembleOptions, type Source } from './assembler/assemble.js';
export { AssemblyError, type Diagnostic } from './assembler/diagnostics.js';
export { assembleHandler, type HandlerOptions } from './assembler/handler.js';
export type { TlbHandler } from './isa/tlb-handler.js';
export { readElf } from './isa/elf-read.js';
export type { Image } from './isa/image.js';
export { PagewalkError } from './support/errors.js';

export type { RunOptions } from './system/boot.js';
export type { ProcessReport, Report } from './system/report.js';
export type { Config, Settings } from './system/settings/table.js';
export { run, System, type SystemState } from './system/system.js';
export type { FileStore } from './kernel/ground/host.js';
export type { SystemEvent } from './kernel/ground/events.js';
export type { Reference } from './instruments/references.js';

export { replay, replaySteps, type Trace, type TraceOptions } from './analysis/trace/library.js';
export type { TraceReport, TraceResult } from './analysis/trace/results.js';
export type { Step } from './analysis/trace/steps.js';

// For plug-ins.
export type {
  Frames,
  PagedFrames,
  Policy,
  PolicyDefinition,
  PolicyState,
} from './policies/policy.js';
export type { ParameterValues, PolicyParameter } from './policies/parameters.js';
export { withParameters } from './system/plugins.js';
export type {
  MappedPage,
  SoftwareTlb,
  TrackedFrame,
  Tracking,
  TrackingContext,
  TrackingDefinition,
} from './kernel/services/tracking/tracking.js';
export { BUILT_IN_TRACKING } from './kernel/services/tracking/built-in.js';
export type { Access } from './machine/exceptions.js';
export { markAndGrant } from './kernel/services/tracking/software-tlb.js';
export type { Refill } from './kernel/ground/events.js';
export {
  directoryEntryAddress,
  FRAME_SHIFT,
  frameOf,
  Pte,
  tableEntryAddress,
} from './machine/page-table-format.js';
export { EntryLo } from './machine/software-mmu.js';
