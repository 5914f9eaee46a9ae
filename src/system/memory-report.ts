/** The parts of a report that say which memory faulted, and which was shared. */
import type { Sharing } from '../instruments/sharing.js';
import type { Kernel } from '../kernel/kernel.js';
import type { RegionReport, Report } from './report.js';

const ORDER = ['code', 'data', 'heap', 'stack', 'anonymous', 'file'] as const;

export function regionReports({ stats }: Kernel): RegionReport[] {
  const reports = [...stats.faultsByRegion].map(([key, { faults, cycles }]): RegionReport => {
    const counts = { faults: { ...faults }, cycles };
    if (typeof key !== 'string') return { kind: 'file', name: key.name, ...counts };
    const kind = key === 'mapping' ? 'anonymous' : key;
    return { kind, name: kind, ...counts };
  });
  return reports.sort((a, b) => ORDER.indexOf(a.kind) - ORDER.indexOf(b.kind));
}

export function sharingReport({ all, byStore }: Sharing): Report['sharing'] {
  const files = [...byStore].map(([{ name }, { peak }]) => ({ name, framesSaved: peak }));
  return { framesSaved: all.peak, files: files.sort((a, b) => b.framesSaved - a.framesSaved) };
}
