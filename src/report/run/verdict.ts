import { formatNumber, formatPercent, plural } from '../../support/format.js';
import type { Report } from '../../system/report.js';

/** Why the disk was needed, for a run that mostly waited for it. */
function diskCause({ faults, paging, disk, pageCache, config }: Report): string {
  if (pageCache.misses > faults.major)
    return `${plural(disk.reads + disk.writes, 'request')}, most of them for files`;
  if (disk.errors > faults.major + paging.writeBacks)
    return `${plural(disk.errors, 'request')} failed`;
  const majors = plural(faults.major, 'major fault');
  if (paging.evictions === 0)
    return `${majors} to load what it needs; nothing was evicted, so more frames would not help`;
  const writes = plural(paging.writeBacks, 'write-back');
  const causes = [faults.major > 0 && majors, paging.writeBacks > 0 && writes].filter(Boolean);
  return `${causes.join(' and ') || 'reading ahead'} in ${plural(config.frames, 'frame')}`;
}

/**
 * Whether paging took most of the time, and took it to bring back pages that it had evicted: most
 * of the pages read, and enough of them to fill memory twice.
 */
export function isThrashing({ cycles, kernelCycles, disk, paging, config }: Report): boolean {
  const mostlyPaging = disk.waitCycles + kernelCycles.paging > cycles.total / 2;
  return (
    mostlyPaging && paging.refaults > disk.pagesRead / 2 && paging.refaults >= 2 * config.frames
  );
}

/** One plain sentence on what took the most time, and another if that is thrashing. */
export function verdict(report: Report): string {
  const { cycles, kernelCycles, disk, tlb, references } = report;
  if (cycles.total === 0) return 'Nothing ran.';
  const perThousand = formatNumber((tlb.firstTryMisses / Math.max(references, 1)) * 1000);
  const causes: [cycles: number, what: string, why?: string][] = [
    [disk.waitCycles, 'Waiting for the disk', diskCause(report)],
    [cycles.execute, "The program's own instructions"],
    [cycles.memory, 'Waiting for the caches and memory'],
    [cycles.translation, 'Address translation', `${perThousand} TLB misses in 1,000 references`],
    [kernelCycles.paging, "The kernel's paging work"],
    [kernelCycles.systemCalls, 'System calls'],
    [kernelCycles.scheduling, 'Timer interrupts and context switches'],
    [cycles.idle - disk.waitCycles, 'Sleeping'],
  ];
  const [most, what, why] = causes.reduce((largest, next) =>
    next[0] > largest[0] ? next : largest,
  );
  const thrashing = isThrashing(report)
    ? ' This is thrashing: pages are evicted while they are still needed.'
    : '';
  return `${what} took ${formatPercent(most / cycles.total)} of the time${why ? `: ${why}` : ''}.${thrashing}`;
}
