/** What a submitted program will be built with, tried without one. */
import { AssemblyError } from '../../assembler/diagnostics.js';
import { PagewalkError } from '../../support/errors.js';
import { formatCount, plural } from '../../support/format.js';
import { packagePath } from '../host/package-path.js';
import { loadProgram } from '../load/programs.js';
import { programOptionsFrom } from '../options/program.js';
import { isCSource } from '../options/words.js';
import { Fence } from './fence.js';
import type { GradeFlags } from './flags.js';
import { sourcesOf } from './submission.js';

/** How GNU's linker and LLVM's say that a name is missing. */
const UNLINKED = /undefined (?:reference to|symbol:)/;

/** Throws at any fault in files that a submission will be linked with, bar the names that it must supply. */
export async function checkDriver(files: readonly string[], flags: GradeFlags): Promise<void> {
  if (files.length === 0) return;
  try {
    // The submission may be what has the entry, or what uses a constant.
    await loadProgram(files, { ...programOptionsFrom(flags), entry: undefined });
  } catch (error) {
    if (error instanceof PagewalkError && error.kind === 'usage') return;
    if (error instanceof PagewalkError && UNLINKED.test(error.message)) return;
    if (!(error instanceof AssemblyError)) throw error;
    const own = error.diagnostics.filter(
      ({ severity, line, message }) =>
        severity === 'error' && line > 0 && !message.startsWith('undefined name'),
    );
    if (own.length > 0) throw new AssemblyError(own);
  }
}

/**
 * Compiles a program of our own if any submission is C, which also lets a compiler fill its cache.
 * One stray C file must not stop a class that writes assembly, so a failure is then only a warning.
 */
export async function checkCompiler(
  submissions: readonly string[],
  flags: GradeFlags,
): Promise<void> {
  const fence = new Fence(submissions, flags.expect);
  const programs = submissions.flatMap((name) => {
    try {
      return [sourcesOf(name, 'program', [], fence)];
    } catch (error) {
      if (error instanceof PagewalkError) return [];
      throw error;
    }
  });
  const inC = programs.filter((files) => files.some(isCSource)).length;
  if (inC === 0) return;
  try {
    await loadProgram([packagePath('c/sort.c')]);
  } catch (error) {
    if (!(error instanceof PagewalkError) || 2 * inC > programs.length) throw error;
    const share = `${formatCount(inC)} of ${plural(submissions.length, 'submission')}`;
    process.stderr.write(`warning: ${share} will fail, being C: ${error.message}\n`);
  }
}
