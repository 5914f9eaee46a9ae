import { PagewalkError } from '../support/errors.js';
import { plural } from '../support/format.js';
import { MAX_ERRORS, MAX_WARNINGS } from './limits.js';
import { originalSpan, type Line } from './parse/lines.js';
import type { Span } from './parse/syntax.js';

export interface Diagnostic {
  readonly severity: 'error' | 'warning';
  readonly file: string;
  /** Counted from 1, as `column` is. Both are 0 for a fault of the whole program. */
  readonly line: number;
  readonly column: number;
  readonly length: number;
  readonly message: string;
  /** The source line. */
  readonly text: string;
}

/** How much of a long line is shown on each side of the caret. */
const CONTEXT = 80;

/** `text` without the characters that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]|[\u202a-\u202e\u2066-\u2069]/gu, '?');
}

/** `message` without the middle of any word that is too long to quote. */
function brief(message: string): string {
  return message.replace(/\S{200,}/g, (word) => `${word.slice(0, 60)}...${word.slice(-60)}`);
}

/** `file:line:column: message`, then the line with carets under the fault. */
export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { file, line, column, length, text } = diagnostic;
  const message = `${diagnostic.severity === 'warning' ? 'warning: ' : ''}${diagnostic.message}`;
  if (line === 0) return printable(`${file}: ${message}`);
  const before = text.slice(Math.max(0, column - 1 - CONTEXT), column - 1);
  const after = text.slice(column - 1, column - 1 + CONTEXT).trimEnd();
  const carets = '^'.repeat(Math.max(1, Math.min(length, after.length)));
  return [
    `${file}:${line}:${column}: ${message}`,
    `  ${before}${after}`,
    `  ${before.replace(/[^\t]/gu, ' ')}${carets}`,
  ]
    .map(printable)
    .join('\n');
}

/** Everything wrong with a program. Its message is the finished text. */
export class AssemblyError extends PagewalkError {
  override readonly name = 'AssemblyError';

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
    const total = errors > 1 ? [plural(errors, 'error')] : [];
    super('data', [...diagnostics.map(formatDiagnostic), ...total].join('\n'));
  }
}

/** Abandons one statement. `line` is needed only when the fault lies in another. */
export class Mistake extends Error {
  constructor(
    readonly span: Span,
    message: string,
    public line?: Line,
  ) {
    super(message);
  }
}

/** A mistake that is reported only where it first appears. */
export class Unsupported extends Mistake {}

/** A mistake after which reading on would be useless or slow. */
export class Fatal extends Mistake {}

/** `file:line` */
export function placeOf(line: Line): string {
  return `${line.file.name}:${line.number}`;
}

/** Collects what is wrong, so that one run reports it all. */
export class Diagnostics {
  private readonly found = new Map<string, { order: number; diagnostic: Diagnostic }>();
  private errors = 0;
  /** With repeats: an error in a macro is met at every use. */
  private mistakes = 0;

  get failed(): boolean {
    return this.errors > 0;
  }

  /** In the order of the source. */
  get all(): Diagnostic[] {
    return [...this.found.values()]
      .sort((a, b) => a.order - b.order || a.diagnostic.column - b.diagnostic.column)
      .map(({ diagnostic }) => diagnostic);
  }

  /** Runs `action`, and records the mistake that it throws, if any, against `line`. */
  attempt(line: Line, action: () => void): void {
    try {
      action();
    } catch (thrown) {
      if (!(thrown instanceof Mistake)) throw thrown;
      this.add('error', thrown.line ?? line, thrown.span, thrown.message, thrown);
      if (thrown instanceof Fatal) throw new AssemblyError(this.all);
      if (thrown instanceof Unsupported) return;
      if (this.errors < MAX_ERRORS && ++this.mistakes < 4 * MAX_ERRORS) return;
      this.failProgram(line.file.name, `stopped after ${plural(this.errors, 'error')}`);
    }
  }

  warn(line: Line, span: Span, message: string): void {
    if (this.found.size - this.errors < MAX_WARNINGS) this.add('warning', line, span, message);
  }

  /** Stops with a fault that belongs to no one line. */
  failProgram(file: string, message: string): never {
    throw new AssemblyError([...this.all, programError(file, message)]);
  }

  private add(
    severity: Diagnostic['severity'],
    line: Line,
    span: Span,
    problem: string,
    mistake?: Mistake,
  ): void {
    const { start, end } = originalSpan(line, span);
    const key = mistake instanceof Unsupported ? problem : `${placeOf(line)}:${start}:${problem}`;
    const earlier = this.found.get(key);
    if (earlier && earlier.order <= line.order) return;
    if (!earlier && severity === 'error') this.errors++;
    const diagnostic = {
      severity,
      file: line.file.name,
      line: line.number,
      column: start + 1,
      length: Math.max(1, end - start),
      message:
        brief(problem) + (line.caller ? ` (in a macro used at ${placeOf(line.caller)})` : ''),
      text: line.file.lines[line.number - 1],
    };
    this.found.set(key, { order: line.order, diagnostic });
  }
}

export function programError(file: string, message: string): Diagnostic {
  return { severity: 'error', file, line: 0, column: 0, length: 0, message, text: '' };
}
