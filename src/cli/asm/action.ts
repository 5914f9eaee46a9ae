import { imageListing } from '../../assembler/link/listing.js';
import { writeElf } from '../../isa/elf-write.js';
import { PagewalkError } from '../../support/errors.js';
import { writeOutput } from '../host/files.js';
import { programOptionsFrom } from '../options/program.js';
import { executableOf } from '../load/executables.js';
import { loadProgram } from '../load/programs.js';
import type { AsmFlags } from './flags.js';

export async function asm(files: readonly string[], flags: AsmFlags): Promise<void> {
  if (flags.listing && flags.output === '-') {
    throw new PagewalkError('usage', '--listing and -o - both need standard output; choose one');
  }
  const { image, inputs, listing } = await loadProgram(files, programOptionsFrom(flags));
  if (image.linux && flags.output !== undefined && flags.entry !== undefined)
    throw new PagewalkError(
      'usage',
      '--entry cannot be saved in a Linux executable; give it to run',
    );
  // A C library reads headers that an image does not keep.
  const write = image.linux ? executableOf : writeElf;
  if (flags.output !== undefined) writeOutput(flags.output, write(image), inputs);
  if (flags.listing) process.stdout.write(listing?.() ?? imageListing(image));
}
