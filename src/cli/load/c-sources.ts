/** The text of the files that an executable's line table names. */
import { isAbsolute, join } from 'node:path';
import type { IncludeResolver, Source } from '../../assembler/assemble.js';
import type { SourceFinder } from '../../isa/elf-lines.js';
import { PagewalkError } from '../../support/errors.js';
import { decodeText } from '../../support/text.js';
import { identify } from '../host/same-file.js';

/** An executable can name any file, and its lines end up in reports. */
const SOURCE = /\.(c|h|cc|cpp|cxx|hpp|inc|s)$/i;
/** Copying a folder gives its files times that differ a little. */
const SAME_TIME_MS = 2000n;

/**
 * Reads a file only where `.include` could: in the working folder, beside `executable`, or in a -I
 * folder. `built` is when the executable was made, if its source may have changed since.
 */
export function hostSources(
  executable: string,
  include: IncludeResolver,
  built?: bigint,
): SourceFinder {
  function tryName(name: string): Source | undefined {
    try {
      return include(name, executable);
    } catch (error) {
      if (error instanceof PagewalkError) return undefined;
      throw error;
    }
  }

  return ({ name, folder }) => {
    if (!SOURCE.test(name)) return undefined;
    const whole = isAbsolute(name) ? name : join(folder, name);
    // An executable that has moved, with its source, has only the last part of the name right.
    const moved = built === undefined ? name : name.replace(/.*[\\/]/, '');
    const found = tryName(whole) ?? tryName(name) ?? tryName(moved);
    if (!found) return undefined;
    if (built !== undefined && (identify(found.name)?.mtimeMs ?? 0n) > built + SAME_TIME_MS)
      process.stderr.write(
        `warning: ${found.name} is newer than ${executable}, so the lines shown may be wrong\n`,
      );
    return typeof found.text === 'string' ? found.text : decodeText(found.text);
  };
}
