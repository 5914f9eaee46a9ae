import type { FaultKind } from '../../kernel/ground/statistics.js';
import { formatTime, hex } from '../../support/format.js';
import { nanosecondsIn } from '../../system/blueprint.js';
import type { Place } from '../../system/report.js';
import type { Config } from '../../system/settings/table.js';

/** The columns of a terminal that reports and explanations keep within. */
export const WIDTH = 80;

export const FAULT_LABELS: Readonly<Record<FaultKind, string>> = {
  major: 'major',
  zeroFill: 'zero-fill',
  copyOnWrite: 'copy-on-write',
  minor: 'minor',
  useBit: 'use-bit',
  dirtyBit: 'dirty-bit',
};

/** Cycles as time on the clock of a report, a system or anything else with settings: `10 ms`. */
export function timeOf({ config }: { readonly config: Config }, cycles: number): string {
  return formatTime(nanosecondsIn(config, cycles));
}

/** `sort.s:12`, or for a program without source `main+8`, `strlen in libc.so.6`, or its address. */
export function placeName({ pc, symbol, source, library }: Place): string {
  if (source) return `${source.file}:${source.line}`;
  if (library) return symbol ? `${symbol} in ${library}` : library;
  return symbol ?? hex(pc);
}

/** A line of source without its comment, and with single spaces. */
export function statementOf({ source }: Place): string {
  return (source?.text ?? '').replace(/\s+#[^'"]*$|\s+# .*$/, '').replace(/\s+/g, ' ');
}

export function clip(text: string, width: number): string {
  return text.length > width ? `${text.slice(0, width - 1)}…` : text;
}

/** Breaks text at spaces, and indents every line but the first. */
export function wrap(text: string, width: number, indent = 0): string {
  const lines = [''];
  for (const word of text.split(' ')) {
    const line = lines[lines.length - 1];
    if (line !== '' && line.length + 1 + word.length > width - indent) lines.push(word);
    else lines[lines.length - 1] = line === '' ? word : `${line} ${word}`;
  }
  return lines.join(`\n${' '.repeat(indent)}`);
}
