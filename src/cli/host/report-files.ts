/** The files that `trace`, `sweep` and `grade` write their results to. */
import { PagewalkError } from '../../support/errors.js';
import { openOutput, type Output } from './files.js';
import { isSameFile } from './same-file.js';

const KINDS = ['json', 'csv', 'svg', 'html', 'gradescope'] as const;

export type ReportKind = (typeof KINDS)[number];
export type ReportFlags = { readonly [Kind in ReportKind]?: string } & { readonly quiet?: boolean };

export class ReportFiles {
  /** Whether standard output is left for the text report. */
  readonly showsText: boolean;
  private readonly outputs = new Map<ReportKind, Output>();

  /** Opens every file now, so that a bad path fails before the work starts. */
  constructor(flags: ReportFlags, inputs: readonly string[]) {
    const taken = new Map<string, ReportKind>();
    for (const kind of KINDS) {
      const path = flags[kind];
      if (path === undefined) continue;
      const [, rival] = [...taken].find(([other]) => isSameFile(other, path)) ?? [];
      if (rival) {
        const place = path === '-' ? 'standard output' : path;
        throw new PagewalkError('usage', `--${rival} and --${kind} both write to ${place}`);
      }
      taken.set(path, kind);
      this.outputs.set(kind, openOutput(path, inputs));
    }
    this.showsText = !flags.quiet && !taken.has('-');
  }

  /** For a report that is written piece by piece. */
  stream(kind: ReportKind): Output | undefined {
    return this.outputs.get(kind);
  }

  /** Writes the report, or its last piece. It is made only if it was asked for. */
  async write(kind: ReportKind, make: () => string | Promise<string>): Promise<void> {
    const output = this.outputs.get(kind);
    output?.write(await make());
    output?.commit();
  }
}

/** The command that is running, as it could be typed again. */
export function commandLine(): string {
  const quote = (word: string): string =>
    /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return ['pagewalk', ...process.argv.slice(2)].map(quote).join(' ');
}
