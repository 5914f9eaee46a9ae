import { type Completer, createInterface, type Interface } from 'node:readline';
import { PagewalkError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';
import { detectEncoding, streamDecoder } from '../../support/text.js';

const HISTORY_LINES = 1000;
const LONGEST_PIPED_LINE = 1_000_000;

/** The lines of a pipe or a file, in any encoding, read only as they are needed. */
async function* pipedLines(): AsyncGenerator<string, void> {
  let decode: ReturnType<typeof streamDecoder> | undefined;
  let rest = '';
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    decode ??= streamDecoder(detectEncoding(chunk));
    const lines = (rest + decode(chunk)).split(/\r\n|\r(?!$)|\n/);
    rest = lines.pop() ?? '';
    yield* lines;
    if (rest.length > LONGEST_PIPED_LINE) {
      const most = formatCount(LONGEST_PIPED_LINE);
      throw new PagewalkError('data', `a line of standard input is longer than ${most} characters`);
    }
  }
  if (rest !== '') yield rest.replace(/\r$/, '');
}

/** Lines from standard input: with editing, history and completion if it is a terminal. */
export class Prompt {
  readonly interactive = process.stdin.isTTY === true;
  /** Ctrl-C was pressed since the last `read` began. */
  interrupted = false;
  private editor: Interface | undefined = undefined;
  private readonly piped = pipedLines();
  /** Lines typed ahead, with undefined for Ctrl-D. */
  private readonly typed: (string | undefined)[] = [];
  private history: string[] = [];
  private wake = (): void => {};

  constructor(private readonly completer: Completer) {
    if (this.interactive) this.editor = this.openEditor();
  }

  /** The next line. Undefined at the end of input, or if Ctrl-C cancels it. */
  async read(label: string): Promise<string | undefined> {
    this.interrupted = false;
    if (!this.interactive) return (await this.piped.next()).value ?? undefined;
    if (this.typed.length === 0) {
      // Ctrl-D closes the editor, but may have meant only the end of the program's input.
      this.editor ??= this.openEditor();
      this.editor.setPrompt(label);
      this.editor.prompt();
      await new Promise<void>((resolve) => (this.wake = resolve));
      this.editor?.setPrompt('');
    }
    if (this.typed.at(0) === undefined) process.stdout.write('\n');
    return this.typed.shift();
  }

  /**
   * The editor reads Ctrl-C as a key, which it cannot do while a plug-in loops. Until the function
   * that this returns is called, the terminal sends it as a signal, which the watchdog hears too.
   */
  signalCtrlC(): () => void {
    if (!this.editor) return () => {};
    // The listener stays, since the watchdog's copy of the signal may come late.
    if (!process.listeners('SIGINT').includes(this.interrupt)) process.on('SIGINT', this.interrupt);
    process.stdin.setRawMode(false);
    return () => void (this.editor && process.stdin.setRawMode(true));
  }

  private readonly interrupt = (): void => void (this.interrupted = true);

  close(): void {
    this.editor?.close();
    process.stdin.destroy();
  }

  private openEditor(): Interface {
    const { completer, history } = this;
    const streams = { input: process.stdin, output: process.stdout };
    const editor = createInterface({ ...streams, completer, history, historySize: HISTORY_LINES });
    const take = (line?: string): void => {
      this.typed.push(line);
      this.wake();
    };
    return editor
      .on('line', take)
      .on('history', (lines) => (this.history = lines))
      .on('close', () => {
        this.editor = undefined;
        take();
      })
      .on('SIGINT', () => {
        editor.write('', { ctrl: true, name: 'e' });
        editor.write('', { ctrl: true, name: 'u' });
        this.interrupted = true;
        this.wake();
      });
  }
}
