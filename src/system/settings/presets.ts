import { SETTINGS, type Settings } from './table.js';

interface Preset {
  readonly summary: string;
  readonly settings: Settings;
}

function backingStore(summary: string, latency: string, transferPerKiB: string): Preset {
  return { summary, settings: { disk: { latency, transferPerKiB } } };
}

export const PRESETS: Readonly<Record<string, Preset>> = {
  hdd: backingStore('swap to a local disk (the default)', '10ms', '10us'),
  ssd: backingStore('swap to local non-volatile memory', '100us', '500ns'),
  'remote-memory': backingStore("swap to another machine's memory", '100us', '1us'),
  'network-disk': backingStore('swap to a disk in the same data centre', '10ms', '10us'),
  'remote-disk': backingStore('swap to a disk in a remote data centre', '200ms', '100us'),
  flat: {
    summary: "the textbook's machine: 200 ns an access, 8 ms a disk request, all else free",
    settings: {
      cpu: { multiply: 0, divide: 0, floatAdd: 0, floatMultiply: 0, floatDivide: 0 },
      cache: { l1i: { size: 0 }, l1d: { size: 0 }, l2: { size: 0 }, l3: { size: 0 } },
      memory: { latency: '200ns' },
      tlb: { l2Latency: 0, timedWalks: false },
      disk: { latency: '8ms', transferPerKiB: 0 },
      cost: Object.fromEntries(Object.keys(SETTINGS.cost).map((name) => [name, 0])),
    },
  },
};
