import { printable } from '../../assembler/diagnostics.js';
import { PagewalkError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';
import type { Debugger } from '../debugger.js';
import type { Stop } from '../stops.js';
import { machineBehind } from '../final-states.js';
import type { Question } from '../hindsight.js';
import { registerValues } from '../inspect/tables.js';
import type { Motion, Run } from '../run.js';
import { choose, type Command, type Context } from './command.js';
import { imagesInView, refuse } from './expressions.js';
import { LOOKING } from './looking.js';
import { announce, arrival, MOVING } from './moving.js';
import { STOPPING } from './stopping.js';

export const LONGEST_COMMAND = 1000;
/** These are spared the replay that finds the memory of a process that has exited. */
const NEEDS_NO_MEMORY = ['log', 'report', 'list', 'process'];

/** After a step back, a look is answered for so many earlier positions too. */
const LOOK_SPAN = 768;

type Words = Pick<Context, 'argument' | 'format'>;

/** What a command that only looks has said, and what Enter is to do next. */
interface Reply {
  readonly lines: string[];
  repeat?: string;
}

function usage({ name, takes }: Command): string {
  return takes ? `${name}${takes.includes('/') ? '' : ' '}${takes}` : name;
}

/** The terminal debugger's language, apart from any terminal. */
export class Shell {
  hasQuit = false;
  private repeat = '';
  /** The process chosen for looking at, and where the run was when it was chosen. */
  private chosen: { pid: number; run: Run; position: number } | undefined = undefined;
  private readonly groups: Readonly<Record<string, readonly Command[]>> = {
    Moving: MOVING,
    Stopping: STOPPING,
    Looking: LOOKING,
    Other: [
      {
        name: 'help',
        aliases: ['h', '?'],
        takes: '[COMMAND]',
        summary: 'list the commands, or explain one',
        run: ({ argument }) => this.help(argument),
      },
      {
        name: 'quit',
        aliases: ['q', 'exit'],
        summary: 'leave the debugger',
        run: () => void (this.hasQuit = true),
      },
    ],
  };
  private readonly commands = Object.values(this.groups).flat();

  /** With `gdbPid` it is GDB's monitor: it shows that process, and leaves all moving to GDB. */
  constructor(
    readonly debug: Debugger,
    private readonly write: (text: string) => void,
    private readonly gdbPid?: number,
  ) {}

  /** Does one line; an empty one repeats the last. Throws a `PagewalkError` if it is wrong. */
  *execute(typed: string): Motion<void> {
    if (typed.length > LONGEST_COMMAND)
      refuse(`a command may have at most ${formatCount(LONGEST_COMMAND)} characters`);
    const line = typed.trim() === '' ? this.repeat : typed.replace(/(^|\s)#.*/s, '').trim();
    if (line === '') return;
    const [, name, format = '', argument] = /^(.[\w-]*)\s*(?:\/(\S*))?\s*(.*)$/s.exec(line) ?? [];
    this.repeat = '';
    const command = choose(this.commands, name, 'command');
    if (!this.offers(command)) refuse(`GDB would not see ${command.name}; use its own commands`);
    if (format && !command.takes?.includes('/')) refuse(`${command.name} takes no /format`);
    if (argument && !command.takes) refuse(`${command.name} takes nothing after it`);
    this.repeat = line;
    const { debug } = this;
    const words = { argument, format: format.toLowerCase() };
    if (LOOKING.includes(command) && command.name !== 'process') {
      const question = this.questionOf(command, words);
      debug.expect(question);
      const reply = debug.isGlancing && (yield* debug.look(question));
      if (reply) {
        this.repeat = reply.repeat ?? line;
        return this.say(reply.lines);
      }
    }
    if (LOOKING.includes(command) || STOPPING.includes(command)) yield* debug.settle();
    if (STOPPING.includes(command)) debug.forgetAllBut(arrival(debug));
    if (LOOKING.includes(command) && !NEEDS_NO_MEMORY.includes(command.name))
      yield* debug.finalStates.find(debug.run, this.pidInView);
    const motion = command.run(this.context(words));
    if (motion) yield* motion;
  }

  /** Says where the run is. */
  announce(stop: Stop): void {
    announce({ debug: this.debug, say: this.say }, stop);
  }

  /** The ways to finish the last word of a line, and that word. */
  complete(line: string): [string[], string] {
    const word = /[\w$.-]*$/.exec(line.slice(-LONGEST_COMMAND))?.[0] ?? '';
    const first = line
      .slice(0, line.length - word.length)
      .trim()
      .split(/[\s/]/)[0];
    const command = this.commands.find(
      ({ name, aliases }) => name === first || aliases?.includes(first),
    );
    const { kernel, process } = this.context({ argument: '', format: '' });
    const labels = imagesInView(kernel, process).flatMap(({ symbols }) =>
      symbols.map(({ name }) => name),
    );
    let candidates = [...(command?.words ?? [])];
    if (!first || command?.name === 'help') candidates = this.commands.map(({ name }) => name);
    else if (word.startsWith('$'))
      candidates = registerValues(kernel, process).map(([name]) => `$${name}`);
    else if (/PLACE|ADDRESS|VALUE/.test(command?.takes ?? ''))
      candidates = candidates.concat(labels);
    return [candidates.filter((each) => each.startsWith(word) && each === printable(each)), word];
  }

  /** Source and names are the user's text, and must not steer the terminal. */
  readonly say = (text: string | readonly string[]): void => {
    const lines = [text].flat().flatMap((each) => each.split('\n'));
    this.write(lines.map((line) => `${printable(line)}\n`).join(''));
  };

  private get pidInView(): number {
    const { chosen } = this;
    const { run, position } = this.debug;
    return chosen?.run === run && chosen.position === position
      ? chosen.pid
      : (this.gdbPid ?? run.subject.pid);
  }

  private offers(command: Command): boolean {
    return this.gdbPid === undefined || !(MOVING.includes(command) || command.name === 'quit');
  }

  /** A look as a question. Its answer is false at a moment where the command must really be run. */
  private questionOf(command: Command, words: Words): Question<Reply | false> {
    const ask = (): Reply | false => {
      if (this.debug.run.subject.exiting) return false;
      const reply: Reply = { lines: [] };
      try {
        void command.run({
          ...this.context(words),
          say: (lines) => reply.lines.push(...[lines].flat()),
          repeatAs: (line) => (reply.repeat = line),
        });
      } catch (thrown) {
        if (thrown instanceof PagewalkError) return false;
        throw thrown;
      }
      return reply;
    };
    return { key: `${command.name}/${words.format} ${words.argument}`, span: LOOK_SPAN, ask };
  }

  private context({ argument, format }: Words): Context {
    const { debug, say } = this;
    const { run } = debug;
    const { position } = run;
    const sight = debug.finalStates.sightOf(run, this.pidInView);
    return {
      debug,
      kernel: sight.kernel,
      process: sight.process,
      machine: machineBehind(run, sight),
      argument,
      format,
      say,
      select: (pid) => (this.chosen = { pid, run, position }),
      repeatAs: (line) => (this.repeat = line),
    };
  }

  private help(topic: string): void {
    if (topic) {
      const command = choose(this.commands, topic, 'command');
      const aliases = command.aliases ? [`Also: ${command.aliases.join(', ')}`] : [];
      return this.say([
        `${usage(command)}: ${command.summary}`,
        ...(command.details ?? []),
        ...aliases,
      ]);
    }
    for (const [title, commands] of Object.entries(this.groups)) {
      const line = (command: Command): string =>
        `  ${(command.aliases?.[0] ?? '').padEnd(4)}${usage(command).padEnd(23)}${command.summary}`;
      const offered = commands.filter((command) => this.offers(command));
      if (offered.length > 0) this.say([`${title}:`, ...offered.map(line)]);
    }
    if (this.gdbPid !== undefined) return;
    this.say('Enter repeats the last command, Tab completes a word, and Ctrl-C stops a long run.');
  }
}
