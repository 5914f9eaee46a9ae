/** `debug --gdb`: one connection from GDB, on loopback. */
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Debugger } from '../../debugger/debugger.js';
import { framed, PacketReader } from '../../debugger/gdb/packets.js';
import { isInterruptible, Stub } from '../../debugger/gdb/stub.js';
import { describeEnd } from '../../debugger/narrate.js';
import type { Motion } from '../../debugger/run.js';
import { EXIT, messageOf, PagewalkError } from '../../support/errors.js';
import { errorCode } from '../host/files.js';
import { LOOPBACK } from '../host/port.js';
import { StandardInput } from '../host/standard-input.js';
import { Terminal } from '../host/terminal.js';
import { watch } from '../host/watchdog.js';
import { executableOf } from '../load/executables.js';
import { loadMachine } from '../load/machine.js';

import { bootDebugger } from './boot.js';
import type { DebugFlags } from './flags.js';

/** GDB waits for each reply, so more than a few is not GDB. */
const MOST_UNANSWERED = 1000;

/** The packets that have come, and the way back. */
class Connection {
  /** GDB has sent Ctrl-C. That may come between two of its steps, so it lasts until it is answered. */
  interrupted = false;
  closed = false;
  /** Why what came could not be read. */
  fault: unknown = undefined;
  private readonly packets: string[] = [];
  private acknowledges = true;
  private lastSent = '';
  private wake = (): void => {};

  constructor(private readonly socket: Socket) {
    const reader = new PacketReader();
    socket.setNoDelay().setEncoding('latin1');
    socket.on('error', () => {}).on('close', () => this.close());
    socket.on('data', (piece: string) => {
      try {
        for (const message of reader.read(piece)) {
          if (message.kind === 'packet') this.receive(message.body);
          else if (message.kind === 'interrupt') this.interrupted = true;
          else this.write(message.kind === 'damaged' ? '-' : this.lastSent);
        }
      } catch (thrown) {
        this.fault = thrown;
        this.close();
      }
      this.wake();
    });
  }

  /** Undefined once the connection has closed. */
  async next(): Promise<string | undefined> {
    while (this.packets.length === 0 && !this.closed) await this.news();
    return this.packets.shift();
  }

  /** Resolves when anything next comes, or at the close. */
  news(): Promise<void> {
    return new Promise((resolve) => (this.wake = resolve));
  }

  send(body: string): void {
    this.write((this.lastSent = framed(body)));
  }

  close(): void {
    this.closed = true;
    this.socket.destroySoon();
    this.wake();
  }

  private receive(packet: string): void {
    if (this.packets.push(packet) > MOST_UNANSWERED)
      throw new PagewalkError('data', 'GDB sends packets without waiting for their replies');
    if (this.acknowledges) this.write('+');
    if (packet === 'QStartNoAckMode') this.acknowledges = false;
  }

  private write(text: string): void {
    if (!this.closed) this.socket.write(text, 'latin1');
  }
}

async function accept(port: number, terminal: Terminal): Promise<Socket> {
  const server = createServer();
  server.maxConnections = 1;
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const reason = errorCode(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
    throw new PagewalkError('usage', `cannot serve on port ${port}: ${reason}; choose another`);
  }
  const place = `${LOOPBACK}:${(server.address() as AddressInfo).port}`;
  terminal.say(
    `Waiting for GDB. In another terminal:\n  gdb-multiarch -ex 'target remote ${place}'\n`,
  );
  const [socket] = (await once(server, 'connection')) as [Socket];
  server.close();
  return socket;
}

/** Sees motions through, giving the programs standard input as they ask for it. */
class Pilot {
  private readonly input = new StandardInput();
  /** It outlasts a motion that is abandoned, since a read cannot be taken back. */
  private reading: Promise<void> | undefined = undefined;

  constructor(
    private readonly debug: Debugger,
    private readonly terminal: Terminal,
    private readonly timeout?: number,
  ) {}

  /** Gives up at the timeout, or if the connection, when it is given, is interrupted or closed. */
  async fly<T>(motion: Motion<T>, heed?: Connection): Promise<{ value: T } | 'timeout' | 'asked'> {
    let spent = 0;
    try {
      while (!heed?.interrupted && !heed?.closed) {
        if (spent > (this.timeout ?? Infinity)) return 'timeout';
        const [started, stopWatching] = [performance.now(), watch(this.timeout)];
        const step = motion.next();
        stopWatching();
        spent += performance.now() - started;
        this.terminal.flush();
        if (step.done) return step;
        if (step.value === 'busy') await nextTurn();
        else await Promise.race([this.read(), ...(heed ? [heed.news()] : [])]);
      }
      return 'asked';
    } finally {
      motion.return(undefined as T);
    }
  }

  /** As `fly`, for a motion that the session cannot do without. */
  async land<T>(motion: Motion<T>): Promise<T> {
    const outcome = await this.fly(motion);
    if (typeof outcome === 'object') return outcome.value;
    throw new PagewalkError('limit', 'stopped by --timeout');
  }

  close(): void {
    this.input.close();
  }

  private read(): Promise<void> {
    return (this.reading ??= this.input.feed(this.debug).finally(() => (this.reading = undefined)));
  }
}

async function converse(gdb: Connection, stub: Stub, pilot: Pilot): Promise<void> {
  const replyTo = async (packet: string): Promise<string | undefined> => {
    if (!isInterruptible(packet)) return pilot.land(stub.answer(packet));
    const outcome = await pilot.fly(stub.answer(packet), gdb);
    if (typeof outcome === 'object') return outcome.value;
    gdb.interrupted = false;
    const why = outcome === 'timeout' ? 'Stopped by --timeout.\n' : '';
    return pilot.land(stub.interrupted(packet, why));
  };
  for (let packet; !stub.parting && (packet = await gdb.next()) !== undefined;) {
    const reply = await replyTo(packet);
    if (reply !== undefined) gdb.send(reply);
  }
  if (gdb.fault) throw gdb.fault;
}

export async function serveGdb(files: readonly string[], flags: DebugFlags): Promise<void> {
  const machine = await loadMachine(files, flags);
  const terminal = new Terminal(false);
  const debug = bootDebugger(machine, flags, (bytes, stream) => terminal.print(bytes, stream));
  const pilot = new Pilot(debug, terminal, flags.timeout);
  let gdb: Connection | undefined;
  const stub = new Stub(debug, {
    pid: flags.process ?? 1,
    executableOf,
    sysroot: machine.options.sysroot,
    send: (body) => gdb?.send(body),
  });
  try {
    await pilot.land(stub.begin());
    gdb = new Connection(await accept(flags.gdb ?? 0, terminal));
    await converse(gdb, stub, pilot).finally(() => gdb?.close());
    if (stub.parting === 'detached') await pilot.land(stub.finish());
    if (stub.parting === undefined) terminal.say('The connection to GDB was lost.\n');
    else if (stub.parting === 'killed') terminal.say('GDB ended the run.\n');
    else terminal.say(`${describeEnd(debug.run).join('\n')}\n`);
    if (debug.run.kernel.files.unsaved.length > 0) process.exitCode = EXIT.unreadable;
  } finally {
    pilot.close();
  }
}
