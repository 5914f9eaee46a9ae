/** Deaths that only one of SPIM and MARS would have caused. Each message names the other. */
import { instructionOf } from '../../isa/decode.js';
import type { Dialect } from '../../isa/dialects.js';
import { HEAP_START, MARS_DATA_END } from '../../isa/layout.js';
import { hex } from '../../support/format.js';
import { Termination } from '../ground/task.js';
import type { Process } from '../records/process.js';
import type { Program } from '../records/program.js';

const MENTIONS_DIALECT = /--dialect/;

export function returnFromMain(dialect: Dialect | undefined): Termination {
  if (dialect !== 'mars') return Termination.exit(0);
  return Termination.kill(
    'bad-address',
    'in MARS there is nothing for main to return to; end with system call 10, or use --dialect spim',
  );
}

export function runOffTheEnd(dialect: Dialect | undefined): Termination {
  if (dialect !== 'spim') return Termination.exit(0);
  return Termination.kill(
    'bad-address',
    'ran past the last instruction; end with jr $ra or system call 10, or use --dialect mars',
  );
}

/** What lies between the first instruction and `main`: code that leads there, or other functions. */
function codeAboveMain({ image, code }: Program): 'none' | 'set-up' | 'functions' {
  const main = image.symbols.findLast(({ name }) => name === 'main')?.address;
  if (main === undefined || !code.words || image.compiled) return 'none';
  const above = code.words.subarray(0, (main - code.start) / 4);
  for (const [index, word] of above.entries()) {
    const mnemonic = instructionOf(word)?.mnemonic;
    const callsMain = (mnemonic === 'j' || mnemonic === 'jal') && (word << 6) >>> 4 === main;
    if (callsMain) return index > 0 ? 'set-up' : 'none';
    if (mnemonic === 'jr' || mnemonic === 'j') return 'functions';
    if (mnemonic === 'syscall' && index === above.length - 1) return 'functions';
  }
  return above.length > 0 ? 'set-up' : 'none';
}

function otherRule({ program, space }: Process, address = 0): string | undefined {
  const { image, code } = program;
  const isMars = image.dialect === 'mars';
  const inMarsData = address >= HEAP_START && address < MARS_DATA_END && !space.regionAt(address);
  if (inMarsData && !isMars && !image.compiled)
    return `--dialect mars allows data up to ${hex(MARS_DATA_END)} with no sbrk`;
  const above = codeAboveMain(program);
  const startedAtTop = image.entry === code.start;
  if (above === 'set-up' && !isMars && !startedAtTop)
    return 'the code above main never ran, and --dialect mars would start there';
  if (above === 'functions' && isMars && startedAtTop)
    return 'MARS starts at the first instruction, and --dialect spim would start at main';
  return undefined;
}

/** Adds to a death the rule of the other dialect that may have avoided it. */
export function blameDialect(process: Process, termination: Termination): Termination {
  const { kill } = termination;
  if (!kill || kill.reason === 'out-of-memory' || MENTIONS_DIALECT.test(kill.cause))
    return termination;
  const rule = otherRule(process, kill.address);
  return rule ? termination.retold((cause) => `${cause}; ${rule}`) : termination;
}
