import { ADVICE, COUNTER, MAP, OPEN, PAGE, SYSTEM_CALLS } from '../../isa/system-calls.js';
import type { Constant } from '../parse/syntax.js';

const GROUPS: readonly [prefix: string, title: string, Readonly<Record<string, number>>][] = [
  ['SYS', 'System calls, for $v0', SYSTEM_CALLS],
  ['MAP', 'Flags of mmap and mprotect', MAP],
  ['ADVICE', 'Advice for madvise', ADVICE],
  ['OPEN', 'Flags of open', OPEN],
  ['PAGE', 'Bits of the result of page_state', PAGE],
  ['COUNTER', 'What counter can read', COUNTER],
];

export const SYS_INC_NAME = 'sys.inc';

/** The text of the bundled `sys.inc`. */
export const SYS_INC: string = GROUPS.map(([prefix, title, table]) => {
  const lines = Object.entries(table).map(
    ([name, value]) => `${prefix}_${name.toUpperCase()} = ${value}\n`,
  );
  return `# ${title}\n${lines.join('')}`;
}).join('\n');

/** A line of `SYS_INC`, parsed without the grammar: most programs are shorter than this file. */
export function parseSystemLine(text: string): Constant[] {
  const [name, digits] = text.split(' = ');
  const end = text.length;
  return [
    {
      kind: 'constant',
      name: { text: name, start: 0, end: name.length },
      value: { kind: 'word', text: digits, start: end - digits.length, end },
    },
  ];
}
