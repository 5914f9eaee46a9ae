/** Limits on a program's source, each far above real use. docs/assembly.md lists them. */

/** Over all files, counting a file each time that it is included. */
export const MAX_SOURCE_CHARACTERS = 8 * 2 ** 20;
/** Of one file. UTF-16 takes two bytes a character. */
export const MAX_SOURCE_BYTES = 2 * MAX_SOURCE_CHARACTERS;
export const MAX_SOURCE_LINES = 500_000;
/** Labels included. */
export const MAX_STATEMENTS = 1_000_000;
/** Without its comment. A list of numbers may be longer, since it is parsed in parts. */
export const MAX_LINE_CHARACTERS = 2 ** 16;
/** Of includes and macros, and of parentheses and signs. */
export const MAX_NESTING = 64;
/** Operators and constants on one path through an expression. */
export const MAX_EXPRESSION_DEPTH = 1000;
/** What macros and `.eqv` may add to the source. */
export const MAX_EXPANDED_LINES = 200_000;
export const MAX_EXPANDED_CHARACTERS = 4 * 2 ** 20;
export const MAX_ALIGNMENT_POWER = 16;
export const MAX_ERRORS = 500;
export const MAX_WARNINGS = 20;
