import type { Mapping, PageStore } from './page.js';

/** A run of whole pages that a process may use in one way. */
export interface Region {
  readonly kind: 'code' | 'data' | 'heap' | 'stack' | 'mapping';
  start: number;
  end: number;
  readable: boolean;
  writable: boolean;
  /** Whether code may run from it, besides the program's own. */
  executable: boolean;
  /** Whether `mprotect` may make it writable. */
  readonly mayWrite: boolean;
  /** Whether other processes see its stores. Otherwise a store first copies a page that is shared. */
  readonly shared: boolean;
  /** Where its pages come from. Without one they are the process's own. */
  readonly store: PageStore | undefined;
  /** The address that the store's first page would have. */
  readonly origin: number;
  advice: 'normal' | 'random' | 'sequential';
}

/** A readable and writable region of the process's own pages. */
export function privateRegion(kind: Region['kind'], start: number, end: number): Region {
  return {
    kind,
    start,
    end,
    readable: true,
    writable: true,
    executable: false,
    mayWrite: true,
    shared: false,
    store: undefined,
    origin: 0,
    advice: 'normal',
  };
}

/** Whether `upper` carries on from `lower` with nothing to tell them apart. */
export function continues(lower: Region, upper: Region): boolean {
  const keys = [
    'kind',
    'readable',
    'writable',
    'executable',
    'mayWrite',
    'shared',
    'store',
    'advice',
  ] as const;
  return (
    lower.end === upper.start &&
    keys.every((key) => lower[key] === upper[key]) &&
    (!lower.store || lower.origin === upper.origin)
  );
}

/** Whether a store through `mapping` must first give the process its own copy of the page. */
export function isCopyOnWrite({ page }: Mapping, region: Region): boolean {
  return !region.shared && (page.store !== undefined || page.sharers > 1);
}
