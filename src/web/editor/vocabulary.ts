/** Every word of the assembly language, from the assembler's tables, with what the manual says of it. */
import ASSEMBLY_PAGE from '../../../docs/assembly.md?raw';
import INSTRUCTIONS_PAGE from '../../../docs/instruction-set.md?raw';
import MORE_PAGE from '../../../docs/more-instructions.md?raw';
import CALLS_PAGE from '../../../docs/system-calls.md?raw';
import { FORMS } from '../../assembler/instructions/instruction.js';
import { DIRECTIVES, IGNORED } from '../../assembler/parse/directives.js';
import { kernelNames } from '../../assembler/read/kernel-inc.js';
import { SYS_INC } from '../../assembler/read/sys-inc.js';
import { INSTRUCTIONS } from '../../isa/instructions.js';
import { Cop0, REGISTER_NAMES } from '../../isa/registers.js';
import { SYSTEM_CALLS } from '../../isa/system-calls.js';
import { USUAL_PAGE_SIZE } from '../../isa/tlb-handler.js';
import { COP0_MEANINGS, INSTRUCTION_MEANINGS, REGISTER_MEANINGS } from './meanings.js';

export interface Term {
  readonly word: string;
  /** A few words to stand beside it in a list. */
  readonly note: string;
  /** Code is between backticks. */
  readonly meaning: string;
  /** The ways to write it. */
  readonly forms?: readonly string[];
}

/** What a page's tables say in column `about` of the names in column `names`. */
function tableOf(page: string, names: number, about: number): Map<string, string> {
  const entries = page.split('\n').flatMap((line) => {
    const cells = line.startsWith('|') ? line.split(/(?<!\\)\|/).slice(1, -1) : [];
    const text = (cells.at(about) ?? '').trim().replace(/\[(.*?)\]\(.*?\)/g, '$1');
    return [...(cells[names] ?? '').matchAll(/`([\w.]+)/g)].map(
      ([, name]) => [name, text] as const,
    );
  });
  return new Map(entries.reverse());
}

const effects = tableOf(INSTRUCTIONS_PAGE + MORE_PAGE, 0, 2);

/** The manual has one row for `add.s` and `add.d`, and one for all the comparisons. */
function effectOf(word: string): string | undefined {
  const general = word
    .replace(/^([ls])\.([sd])$/, (_, way, width) => `${way}${width === 's' ? 'w' : 'd'}c1`)
    .replace(/^c\.\w+/, 'c.eq')
    .replace(/\.[sd]$/, '.fmt');
  return (effects.get(word) ?? effects.get(general))?.replace(/\.?$/, '.');
}

const real = new Set(INSTRUCTIONS.map(({ mnemonic }) => mnemonic));

export const MNEMONICS: readonly Term[] = [...FORMS].map(([word, forms]) => ({
  word,
  note: forms[0].slots.join(', '),
  meaning: [
    INSTRUCTION_MEANINGS.get(word) ?? effectOf(word),
    !real.has(word) && 'The assembler writes it with other instructions.',
  ]
    .filter(Boolean)
    .join(' '),
  forms: forms.map(({ slots }) => `${word} ${slots.join(', ')}`.trim()),
}));

const uses = tableOf(ASSEMBLY_PAGE, 0, -1);

export const DIRECTIVE_TERMS: readonly Term[] = [...DIRECTIVES]
  .filter((word) => !IGNORED.has(word))
  .map((word) => ({ word, note: '', meaning: uses.get(word) ?? '' }));

/** By number. */
export const REGISTERS: readonly Term[] = REGISTER_NAMES.map((name, number) => ({
  word: `$${name}`,
  note: `$${number}`,
  meaning: REGISTER_MEANINGS[name] ?? REGISTER_MEANINGS[name[0]],
}));

export const FLOAT_REGISTERS: readonly Term[] = REGISTER_NAMES.map((_, number) => ({
  word: `$f${number}`,
  note: '',
  meaning: `A floating-point single${number % 2 ? '' : ', or a double with the next register'}.`,
}));

const details = tableOf(CALLS_PAGE, 1, -1);

export const CALLS: readonly Term[] = Object.entries(SYSTEM_CALLS).map(([name, number]) => ({
  word: `${number}`,
  note: name,
  meaning: details.get(name)?.replace(/^`\$a/, 'Takes $&') ?? '',
}));

/** The names in `sys.inc`. */
export const CONSTANTS: readonly Term[] = SYS_INC.split('\n\n').flatMap((group) => {
  const [title, ...lines] = group.trim().split('\n');
  return lines.map((line) => {
    const [word, value] = line.split(' = ');
    const call = word.startsWith('SYS_') ? CALLS.find((each) => each.word === value) : undefined;
    return { word, note: value, meaning: call?.meaning ?? title.slice(2) };
  });
});

/** The names in `kernel.inc`, and coprocessor 0's registers. */
export const HANDLER_NAMES: readonly Term[] = [
  ...kernelNames(USUAL_PAGE_SIZE).map(([word, , meaning]) => ({
    word,
    note: 'kernel.inc',
    meaning: `${meaning}.`,
  })),
  ...Object.entries(COP0_MEANINGS).map(([word, meaning]) => ({
    word,
    note: `register ${Cop0[word as keyof typeof Cop0]} of coprocessor 0`,
    meaning,
  })),
];
