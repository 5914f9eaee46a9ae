/** The names of the directives, by what they do. All are matched in lower case. */

/** Bytes to a value. */
export const DATA_WIDTHS: ReadonlyMap<string, number> = new Map([
  ['.byte', 1],
  ['.half', 2],
  ['.word', 4],
  ['.float', 4],
  ['.double', 8],
]);

export const REALS: ReadonlySet<string> = new Set(['.float', '.double']);

/** Directives whose operands may continue on later lines. */
export const LISTS: ReadonlySet<string> = new Set([
  ...DATA_WIDTHS.keys(),
  '.ascii',
  '.asciiz',
  '.asciz',
]);

export type SectionName = 'text' | 'data' | 'ktext' | 'kdata';

export const SECTIONS: ReadonlyMap<string, SectionName> = new Map([
  ['.text', 'text'],
  ['.data', 'data'],
  ['.rdata', 'data'],
  ['.sdata', 'data'],
  ['.bss', 'data'],
  ['.ktext', 'ktext'],
  ['.kdata', 'kdata'],
]);

/** They reserve zeroed data under a name: `.comm name, size`. */
export const COMMONS: ReadonlySet<string> = new Set(['.comm', '.lcomm', '.extern']);

export const EXPORTS: ReadonlySet<string> = new Set(['.globl', '.global']);

/** Notes for debuggers and other assemblers. Their operands are not read. */
export const IGNORED: ReadonlySet<string> = new Set(
  (
    '.abicalls .aent .alias .asm0 .bgnb .end .endb .ent .file .fmask .frame .ident .livereg ' +
    '.loc .mask .module .nan .noalias .option .options .set .size .type .verstamp .vreg'
  ).split(' '),
);

export const DIRECTIVES: ReadonlySet<string> = new Set([
  ...LISTS,
  ...SECTIONS.keys(),
  ...COMMONS,
  ...EXPORTS,
  ...'.align .space .include .eqv .equ .macro .end_macro'.split(' '),
  ...IGNORED,
]);
