/** The assembler's public face. Source is read, its names resolved, laid out, and then encoded. */
import { DIALECTS, isDialect, type Dialect } from '../isa/dialects.js';
import { sortedByMode, type Image, type SourceFile } from '../isa/image.js';
import { GLOBAL_POINTER, STATIC_START } from '../isa/layout.js';
import { PagewalkError } from '../support/errors.js';
import { Defines } from './read/defines.js';
import { AssemblyError, Diagnostics, programError, type Diagnostic } from './diagnostics.js';
import { Evaluator } from './resolve/evaluate.js';
import { Layout } from './layout/layout.js';
import { entryLabel, fillSegments, lineTable, symbolTable } from './link/link.js';
import { sourceListing } from './link/listing.js';
import { Reader } from './read/reader.js';
import { makeSegments } from './link/segments.js';
import {
  refuseOtherLanguages,
  Sources,
  type IncludeResolver,
  type Source,
} from './read/sources.js';
import { Symbols } from './resolve/symbols.js';

export { AssemblyError, formatDiagnostic, type Diagnostic } from './diagnostics.js';
export type { IncludeResolver, Source } from './read/sources.js';
export { SYS_INC } from './read/sys-inc.js';

export interface AssembleOptions {
  /** Constants that replace the source's own, as `-D` gives them: numbers or expressions. */
  readonly defines?: Readonly<Record<string, string | number>>;
  /** The label to start at, instead of `__start` or `main`. */
  readonly entry?: string;
  readonly delaySlots?: boolean;
  /** That simulator's rule, wherever SPIM and MARS differ. It stays with the image. */
  readonly dialect?: Dialect;
  /** Without it, only `sys.inc` can be included. */
  readonly include?: IncludeResolver;
  /** Files that look like several programs are an error, as they must be in grading, not a warning. */
  readonly oneProgram?: boolean;
  /** The source is an exception handler, and so need have nothing in `.text`. */
  readonly handlerOnly?: boolean;
  /** Hears of each doubt about a program that assembled. */
  readonly onWarning?: (warning: Diagnostic) => void;
}

export interface Assembly {
  /** Missing if there was an error. */
  readonly image?: Image;
  /** Errors and warnings, in the order of the source. */
  readonly diagnostics: readonly Diagnostic[];
  /** Addresses, words and real instructions beside the source. Empty if there was an error. */
  listing(): string;
}

interface FullAssembly extends Required<Assembly> {
  /** The addresses that directives such as `.ktext 0x80000080` gave. */
  readonly origins: readonly number[];
}

type Program = string | Source | readonly Source[];

const DEFAULT_NAME = 'program.s';
const NO_MAIN =
  'SPIM starts at main, and there is no such label; --dialect mars starts at the first instruction';

function sourcesOf(program: Program): readonly Source[] {
  if (typeof program === 'string') return [{ name: DEFAULT_NAME, text: program }];
  return 'text' in program ? [program] : program;
}

function build(
  sources: Sources,
  files: readonly SourceFile[],
  options: AssembleOptions,
): FullAssembly {
  const { dialect } = options;
  if (dialect !== undefined && !isDialect(dialect))
    throw new PagewalkError('usage', `the dialect must be ${DIALECTS.join(' or ')}`);
  const diagnostics: Diagnostics = new Diagnostics();
  const defines = new Defines(options.defines);
  const reader = new Reader(sources, defines, diagnostics);
  const units = files.map((file) => reader.read(file));
  const symbols = new Symbols(units, defines, diagnostics);
  const values = new Evaluator(symbols, diagnostics, dialect);

  const layout = new Layout(values, diagnostics);
  for (const unit of units) layout.addUnit(unit);
  layout.addCommons(symbols.commons);
  const { origins, pieces } = layout;
  values.placed = true;

  const first = pieces.find(({ kind, address }) => kind !== 'zeros' && address < STATIC_START);
  const code = pieces.filter(({ kind, address }) => kind === 'code' && address < STATIC_START);
  const firstInstruction = code.at(0) ?? first;
  const usesLabel = dialect !== 'mars' || options.entry !== undefined;
  const labelled = usesLabel ? entryLabel(symbols, diagnostics, options.entry) : undefined;
  const image: Image = {
    name: files[0]?.name.replace(/.*[\\/]/, '') ?? DEFAULT_NAME,
    entry: labelled ?? firstInstruction?.address ?? 0,
    globalPointer: GLOBAL_POINTER,
    delaySlots: options.delaySlots ?? false,
    ...(dialect && { dialect }),
    ...sortedByMode(makeSegments(pieces, diagnostics)),
    symbols: symbolTable(symbols),
    sources: sources.files,
    lines: lineTable(pieces, sources.files),
  };
  fillSegments(image, pieces, values, diagnostics);
  if (!diagnostics.failed) symbols.checkEntry(image.entry, code, options);

  if (diagnostics.failed) throw new AssemblyError(diagnostics.all);
  if (!first && !options.handlerOnly)
    diagnostics.failProgram(files[0]?.name ?? DEFAULT_NAME, 'the program has no instructions');
  if (dialect === 'spim' && labelled === undefined && !options.handlerOnly)
    diagnostics.failProgram(files[0].name, NO_MAIN);
  defines.checkAllUsed();
  return {
    image,
    diagnostics: diagnostics.all,
    origins,
    listing: () => sourceListing(image, pieces),
  };
}

/** As `assemble`, with the warnings and the listing too. */
export function assembleInFull(program: Program, options: AssembleOptions = {}): FullAssembly {
  const sources = new Sources(options.include);
  const files = sourcesOf(program).map((source) => sources.open(source));
  try {
    const assembly = build(sources, files, options);
    for (const warning of assembly.diagnostics) options.onWarning?.(warning);
    return assembly;
  } catch (thrown) {
    if (thrown instanceof AssemblyError) refuseOtherLanguages(files, thrown);
    throw thrown;
  }
}

/**
 * Assembles and links a program. Throws an `AssemblyError` with all that is wrong in the source,
 * or a `PagewalkError` for an option that does not suit it.
 */
export function assemble(program: Program, options: AssembleOptions = {}): Image {
  return assembleInFull(program, options).image;
}

/** As `assemble`, for an editor: it returns what is wrong instead of throwing it. */
export function tryAssemble(program: Program, options: AssembleOptions = {}): Assembly {
  try {
    return assembleInFull(program, options);
  } catch (thrown) {
    if (!(thrown instanceof PagewalkError)) throw thrown;
    const name = sourcesOf(program)[0]?.name ?? DEFAULT_NAME;
    const diagnostics =
      thrown instanceof AssemblyError ? thrown.diagnostics : [programError(name, thrown.message)];
    return { diagnostics, listing: () => '' };
  }
}
