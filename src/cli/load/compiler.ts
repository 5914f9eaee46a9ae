/** Finding a C compiler for MIPS, and running it. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { messageOf, PagewalkError } from '../../support/errors.js';
import { errorCode } from '../host/files.js';

const GCC = 'mipsel-linux-gnu-gcc';
/** `__DATE__` and `__TIME__` are then those at which every run starts. */
const FIXED_DATE = { SOURCE_DATE_EPOCH: '946684800' };
const MOST_MINUTES = 10;
const LONGEST_COMPLAINT = 16 * 2 ** 20;

export const INSTALL_GCC = 'apt install gcc-mipsel-linux-gnu libc6-dev-mipsel-cross';

/** The host's fault, and not the program's. */
export class NoCompiler extends PagewalkError {
  constructor(message: string) {
    super('unreadable', message);
  }
}

/** A program, and the words that always follow it. */
export type Compiler = readonly string[];

/** What a tool prints, or undefined if it is not installed. */
function ask(tool: string, question: string): string | undefined {
  const { status, stdout } = spawnSync(tool, [question], { encoding: 'utf8' });
  return status === 0 ? stdout : undefined;
}

/** Splits at spaces, outside quotes. The path of a file needs no quotes. */
function wordsOf(command: string): string[] {
  if (existsSync(command)) return [command];
  return [...command.matchAll(/(?:[^\s"']+|"[^"]*"|'[^']*')+/g)].map(([word]) =>
    word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'),
  );
}

function search(): Compiler {
  const named = process.env.PAGEWALK_CC?.trim();
  if (named) return wordsOf(named);
  if (ask(GCC, '--version') !== undefined) return [GCC];
  const zig = ask('zig', 'version');
  if (zig === undefined)
    throw new NoCompiler(
      `compiling C needs a compiler for MIPS, and none was found. On Debian or Ubuntu: ${INSTALL_GCC}. ` +
        'Elsewhere, install Zig (brew install zig, or winget install zig.zig). Or name a compiler in PAGEWALK_CC',
    );
  const [major, minor] = zig.split('.').map(Number);
  // Zig 0.14 split the target in two, with and without a floating-point unit.
  const target = major === 0 && minor < 14 ? 'mipsel-linux-musl' : 'mipsel-linux-musleabihf';
  return ['zig', 'cc', '-target', target];
}

let found: Compiler | undefined;

/** `$PAGEWALK_CC`, else Debian's cross compiler, else Zig. Throws `NoCompiler`. */
export function findCompiler(): Compiler {
  return (found ??= search());
}

/** Whether it succeeded, and all that it said. Throws `NoCompiler` if it cannot be started. */
export function runCompiler(
  [tool, ...always]: Compiler,
  words: readonly string[],
): { succeeded: boolean; said: string } {
  const { error, status, stdout, stderr } = spawnSync(tool, [...always, ...words], {
    encoding: 'utf8',
    env: { ...process.env, ...FIXED_DATE },
    stdio: ['ignore', 'pipe', 'pipe'],
    maxBuffer: LONGEST_COMPLAINT,
    timeout: MOST_MINUTES * 60_000,
  });
  if (errorCode(error) === 'ETIMEDOUT')
    return { succeeded: false, said: `${tool} had not finished after ${MOST_MINUTES} minutes` };
  if (error && errorCode(error) !== 'ENOBUFS') {
    const reason = errorCode(error) === 'ENOENT' ? 'there is no such program' : messageOf(error);
    throw new NoCompiler(`cannot run the C compiler ${tool}: ${reason}; check PAGEWALK_CC`);
  }
  return { succeeded: status === 0, said: stdout + stderr };
}
