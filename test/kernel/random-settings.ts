import fc from 'fast-check';
import { MODES } from '../guest.js';

export const UNTIMED_POLICIES = [
  'fifo',
  'random',
  'lru',
  'mru',
  'lfu',
  'clock',
  'two-hand',
  'enhanced-clock',
  'nth-chance:n=3',
  'clock:load=0',
  'lifo',
  'mfu',
  'two-list',
  'arc',
];

/** Small machines, of every shape that changes translation. */
export const machines = fc.record({
  frames: fc.integer({ min: 3, max: 12 }),
  pageSize: fc.constantFrom(1024, 2048, 4096, 4096, 16384, 65536),
  seed: fc.nat(1000),
  pinText: fc.boolean(),
  tlb: fc.record({
    entries: fc.constantFrom(3, 4, 8, 64),
    replacement: fc.constantFrom('auto', 'fifo', 'lru', 'random'),
    l2Entries: fc.constantFrom(0, 4, 1024),
  }),
});

/** The same, with every mechanism of the pager switched on or off at random. */
export const pagers = fc
  .record({
    machine: machines,
    mmu: fc.constantFrom(...MODES),
    policy: fc.constantFrom(
      ...UNTIMED_POLICIES,
      'nru',
      'nru:dirty=1',
      'aging',
      'multics',
      'wsclock:tau=50',
      'nth-chance:n=1:dirty=3',
    ),
    preset: fc.constantFrom('ssd', 'flat', 'hdd'),
    'tlb.asids': fc.boolean(),
    'tracking.dirtyBit': fc.constantFrom(true, true, true, false),
    'tracking.dropTlbEntry': fc.constantFrom(true, true, false),
    'paging.allocation': fc.constantFrom(
      'global',
      'global',
      'equal',
      'proportional',
      'priority',
      'outrank',
    ),
    'paging.cleaning': fc.boolean(),
    'paging.readAhead': fc.constantFrom(0, 0, 1, 4),
    'paging.prefetchHistory': fc.constantFrom(0, 0, 1, 3),
    'paging.prefetchFreeOnly': fc.constantFrom(false, false, true),
    'paging.writeCluster': fc.constantFrom(1, 1, 8),
    'paging.preload': fc.constantFrom(0, 2),
    'paging.tick': fc.constantFrom('2ms', '100ms'),
    'daemon.enabled': fc.boolean(),
    'disk.order': fc.constantFrom('fifo', 'elevator'),
    'disk.writeErrorRate': fc.constantFrom(0, 0, 0.3),
    'disk.readErrorRate': fc.constantFrom(0, 0, 0.2),
    'disk.readRetries': fc.constant(100),
    'scheduler.quantum': fc.constantFrom('1us', '50us', '10ms'),
    'loadControl.enabled': fc.boolean(),
    'loadControl.longestSuspension': fc.constantFrom('20ms', '10s'),
    'workingSet.interval': fc.constantFrom('3ms', '100ms'),
  })
  .map(({ machine, ...rest }) => ({
    ...machine,
    ...rest,
    'paging.cleaning': rest['paging.cleaning'] && rest['tracking.dirtyBit'],
  }));
