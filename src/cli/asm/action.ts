import { imageListing } from '../../assembler/link/listing.js';
import { writeElf } from '../../isa/elf-write.js';
import { PagewalkError } from '../../support/errors.js';
import { writeOutput } from '../host/files.js';
import { programOptionsFrom } from '../options/program.js';
import { loadProgram } from '../load/programs.js';
import type { AsmFlags } from './flags.js';

export async function asm(files: readonly string[], flags: AsmFlags): Promise<void> {
  if (flags.listing && flags.output === '-') {
    throw new PagewalkError('usage', '--listing and -o - both need standard output; choose one');
  }
  const { image, inputs, listing } = await loadProgram(files, programOptionsFrom(flags));
  if (flags.output !== undefined) writeOutput(flags.output, writeElf(image), inputs);
  if (flags.listing) process.stdout.write(listing?.() ?? imageListing(image));
}
