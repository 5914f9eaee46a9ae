/** The ELF file behind each image, which has more for GDB than the image keeps. */
import { writeElf } from '../../isa/elf-write.js';
import type { Image } from '../../isa/image.js';

/** By their segments, which a copy of an image with another entry shares. */
const files = new WeakMap<Image['segments'], Uint8Array>();

export function rememberExecutable({ segments }: Image, file: Uint8Array): void {
  files.set(segments, file);
}

/** For a program that pagewalk assembled, a new file with its labels. */
export function executableOf(image: Image): Uint8Array {
  return files.get(image.segments) ?? writeElf(image);
}
