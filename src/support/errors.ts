/** The command line's exit statuses, apart from a program's own. */
export const EXIT = {
  usage: 64,
  data: 65,
  unreadable: 66,
  bug: 70,
  limit: 124,
} as const;

export type ErrorKind = keyof typeof EXIT;

/** A failure that the user can act on. Its message is complete and is shown with no stack trace. */
export class PagewalkError extends Error {
  override readonly name: string = 'PagewalkError';

  constructor(
    readonly kind: ErrorKind,
    message: string,
  ) {
    super(message);
  }

  get exitCode(): number {
    return EXIT[this.kind];
  }
}

/** Stops at once on a broken invariant, which is always a bug of ours. */
export function invariant(condition: unknown, what: string): asserts condition {
  if (!condition) throw new Error(`invariant broken: ${what}`);
}

/** The message of anything thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
