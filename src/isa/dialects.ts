/**
 * The simulators whose rules a program may ask for, where the two differ. A program that asks for
 * neither gets whichever rule lets more programs run.
 */
export const DIALECTS = ['mars', 'spim'] as const;

export type Dialect = (typeof DIALECTS)[number];

export function isDialect(value: unknown): value is Dialect {
  return DIALECTS.some((dialect) => dialect === value);
}
