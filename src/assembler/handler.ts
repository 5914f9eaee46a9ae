/** Assembles a TLB handler, which is a file with only `.ktext` and `.kdata`. */
import { type Image, sourceLineAt } from '../isa/image.js';
import { KERNEL_DATA_START } from '../isa/layout.js';
import {
  GENERAL_VECTOR,
  MISS_VECTOR,
  PAGE_DIRECTORY,
  PAGE_FAULT,
  type TlbHandler,
  USUAL_PAGE_SIZE,
} from '../isa/tlb-handler.js';
import { hex } from '../support/format.js';
import { decodeText } from '../support/text.js';
import { type AssembleOptions, assembleInFull, type Source } from './assemble.js';
import { AssemblyError, programError } from './diagnostics.js';
import { KERNEL_INC_NAME, kernelInc } from './read/kernel-inc.js';

export interface HandlerOptions extends Pick<
  AssembleOptions,
  'delaySlots' | 'include' | 'onWarning'
> {
  /** The only page size that it must run with, which is quicker. By default it runs with any. */
  readonly pageSize?: number;
}

const PAGE_SIZES = [1, 2, 4, 8, 16, 32, 64].map((kibibytes) => kibibytes * 1024);

function misplacement(image: Image): string | undefined {
  const [own] = image.segments;
  if (own) {
    const line = sourceLineAt(image, own.address)?.line;
    return own.executable
      ? `a handler has no .text${line ? `, and line ${line} is in it` : ''}; start with .ktext ${hex(MISS_VECTOR)}`
      : 'a handler has no .data; put its variables in .kdata';
  }
  if (!sourceLineAt(image, MISS_VECTOR))
    return `there is no code at ${hex(MISS_VECTOR)}, where a TLB miss goes; start with .ktext ${hex(MISS_VECTOR)}`;
  for (const { address, size } of image.kernelSegments ?? []) {
    const [name, end] =
      address < KERNEL_DATA_START ? ['.ktext', PAGE_FAULT] : ['.kdata', PAGE_DIRECTORY];
    if (address + size > end) return `a handler's ${name} must end by ${hex(end)}`;
  }
  return undefined;
}

/** Throws an `AssemblyError` with all that is wrong in the source. */
export function assembleHandler(source: string | Source, options: HandlerOptions = {}): TlbHandler {
  const file = typeof source === 'string' ? { name: 'handler.s', text: source } : source;
  const text = typeof file.text === 'string' ? file.text : decodeText(file.text);
  const first = options.pageSize ?? USUAL_PAGE_SIZE;
  const assembleFor = (pageSize: number): ReturnType<typeof assembleInFull> =>
    assembleInFull(file, {
      delaySlots: options.delaySlots,
      handlerOnly: true,
      onWarning: pageSize === first ? options.onWarning : undefined,
      include: (name, from) =>
        name.toLowerCase() === KERNEL_INC_NAME
          ? { name: KERNEL_INC_NAME, text: kernelInc(pageSize, text) }
          : options.include?.(name, from),
    });
  const { image, origins } = assembleFor(first);
  const wrong = misplacement(image);
  if (wrong) throw new AssemblyError([programError(file.name, wrong)]);
  const usesPageSize = image.sources.some(
    ({ name, lines }) =>
      name !== KERNEL_INC_NAME && /\bPAGE_S(HIFT|IZE)\b/.test(lines.join('\n').replace(/#.*/g, '')),
  );
  const imageFor = (pageSize: number): Image =>
    usesPageSize && pageSize !== first ? assembleFor(pageSize).image : image;
  const sizes = options.pageSize === undefined ? PAGE_SIZES : [first];
  const startsThere = origins.includes(GENERAL_VECTOR) || !sourceLineAt(image, GENERAL_VECTOR - 4);
  return {
    name: image.name,
    hasGeneralVector: startsThere && sourceLineAt(image, GENERAL_VECTOR) !== undefined,
    usesPageSize,
    images: Object.fromEntries(sizes.map((pageSize) => [pageSize, imageFor(pageSize)])),
  };
}
