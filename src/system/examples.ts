import { EXAMPLE_SOURCES } from './examples.generated.js';

export interface Example {
  /** Its file's name, such as `sort.s`. */
  readonly name: string;
  /** Its first line of comment. */
  readonly summary: string;
  readonly source: string;
  /** The command lines that its comments suggest. */
  readonly commands: readonly string[];
}

/** The bundled programs, by name. */
export const EXAMPLES: readonly Example[] = Object.entries(EXAMPLE_SOURCES).map(
  ([name, source]) => ({
    name,
    summary: /^# (.*)/.exec(source)?.[1] ?? '',
    source,
    commands: [...source.matchAll(/^# {3}(pagewalk .*)$/gm)].map(([, command]) => command),
  }),
);
