import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { assemble } from '../../src/assembler/assemble.js';
import { Debugger } from '../../src/debugger/debugger.js';
import { framed, hexOfText, PacketReader, textOfHex } from '../../src/debugger/gdb/packets.js';
import { Stub } from '../../src/debugger/gdb/stub.js';
import { writeElf } from '../../src/isa/elf-write.js';
import { Random } from '../../src/support/random.js';
import { run } from '../../src/system/system.js';
import { workspace } from '../cli/installed.js';
import { waitingForGdb } from './gdb-server.js';

/** Parent and child each count to 3 on a page of their own, between visits to two others. */
const COUNTING = `
        .data
count:  .byte 0
beside: .byte 0
        .space 8192
        .text
main:   li    $v0, 100
        syscall
loop:   lb    $t0, count
        sw    $t0, count+4096
        lw    $t1, count+8192
        addiu $t0, $t0, 1
        sb    $t0, beside
        la    $t2, count
        li    $t3, 3
store:  sb    $t0, 0($t2)
after:  nop
        bne   $t0, $t3, loop
        nop
crash:  lw    $t0, 0($zero)`;
const SETTINGS = { frames: 3 };

function finish(motion) {
  for (;;) {
    const { done, value } = motion.next();
    if (done) return value;
  }
}

function session(source, { pid = 1, settings = {}, delaySlots = false } = {}) {
  const image = assemble(source, { delaySlots });
  const debug = new Debugger(image, { settings: { ...SETTINGS, ...settings }, input: '' });
  const printed = [];
  const send = (body) => printed.push(textOfHex(body.slice(1)));
  const stub = new Stub(debug, { pid, executableOf: writeElf, send });
  finish(stub.begin());
  const ask = (packet) => finish(stub.answer(packet));
  const at = (label) => image.symbols.find(({ name }) => name === label).address;
  const register = (number) => Buffer.from(ask(`p${number.toString(16)}`), 'hex').readUInt32LE();
  const hexAt = (label) => at(label).toString(16);
  return { image, debug, printed, ask, at, hexAt, pc: () => register(37), register };
}

describe.each([
  [1, false, 'hardware'],
  [2, true, 'mips'],
])('process %i, with delay slots %s, on %s', (pid, delaySlots, mmu) => {
  const start = () => session(COUNTING, { pid, delaySlots, settings: { mmu } });

  it('meets each breakpoint and each change once, and the same ones on the way back', () => {
    const { ask, at, hexAt, pc } = start();
    const watch = `2,${hexAt('count')},1`;
    const stopsOf = (resume, step) => {
      const stops = [];
      for (let reply; /^T05(?!replaylog)/.test((reply = ask(resume)));) {
        // GDB steps over the store, with its watchpoints out of the way.
        if (reply.includes('watch')) [`z${watch}`, step, `Z${watch}`].forEach(ask);
        stops.push([pc(), parseInt(ask(`m${hexAt('count')},1`), 16)]);
      }
      return stops;
    };
    [`Z${watch}`, `Z0,${hexAt('loop')},4`].forEach(ask);
    const rounds = [0, 1, 2];
    // The child is born at the loop, so it meets that breakpoint only on the way back.
    expect(stopsOf('c', 's')).toEqual(
      rounds
        .flatMap((n) => [
          [at('loop'), n],
          [at('after'), n + 1],
        ])
        .slice(pid - 1),
    );
    expect([ask('?').slice(0, 3), pc()]).toEqual(['T0b', at('crash')]);
    expect(stopsOf('bc', 'bs')).toEqual(
      rounds.toReversed().flatMap((n) => [
        [at('store'), n],
        [at('loop'), n],
      ]),
    );
  });

  it('steps back through the instructions that it stepped through, and changes no count', () => {
    const { ask, at, pc, image, debug } = start();
    const [path, states] = [[], []];
    const state = () => ['g', 'm10010000,2', 'm400000,8'].map(ask);
    for (let step = 0; step < 20; step++, ask('s')) {
      path.push(pc());
      states.push(state());
    }
    expect(path.includes(at('crash') - 4)).toBe(false);
    expect(path.filter((each) => each === at('store'))).toHaveLength(1);
    for (const expected of states.toReversed()) {
      ask('bs');
      expect(state()).toEqual(expected);
      if (expected === states[9]) ['m10010000,2000', `qRcmd,${hexOfText('info tlb')}`].forEach(ask);
    }
    expect(ask('bs')).toContain('replaylog:begin');
    expect([ask('c').slice(0, 3), ask('C0b')]).toEqual(['T0b', `X0b;process:${pid}`]);
    const alone = run(image, { settings: { ...SETTINGS, mmu } });
    expect({ ...debug.run.system.report(), host: 0 }).toEqual({ ...alone, host: 0 });
  });
});

it('sees a change that a system call makes, and says when a limit ends the run', () => {
  const source = `.data\nname: .space 8\n.text\nmain: la $a0, name\nli $a1, 8\nli $v0, 8
    li $t0, 1\nsb $t0, ($a0)\ncall: syscall\nnext: b next`;
  const { ask, at, hexAt, pc, printed } = session(source, {
    settings: { limits: { instructions: 99 } },
  });
  [`Z0,${hexAt('call')},4`, 'c', `Z2,${hexAt('name')},4`].forEach(ask);
  expect([ask('c'), pc()]).toEqual([expect.stringContaining('watch:10010000'), at('next')]);
  expect(ask('c')).toMatch(/^T18/);
  expect(printed.join('')).toContain('the limit of 99 instructions');
});

it('refuses writes and malformed packets, and throws at none', () => {
  const { ask, register } = session(COUNTING);
  for (const packet of ['P8=01000000', 'M10010000,1:01', 'X10010000,1:a', 'G00', 'c400000'])
    expect(ask(packet)).toMatch(/^E/);
  for (const packet of ['m', 'm0,4', 'mzz,4', 'p99', 'Z0,', 'Z2,10010000,ffffffff', 'qRcmd,6'])
    expect(ask(packet)).toBe('E01');
  expect([ask('vMustReplyEmpty'), register(8), ask('m10010000,1')]).toEqual(['', 0, '00']);
  expect(ask(`vFile:open:${hexOfText('/program.s')},1,0`)).toBe('F-1,1e');
  expect(ask(`vFile:open:${hexOfText('package.json')},0,0`)).toBe('F-1,2');

  const random = new Random(1);
  const pick = (items) => items[random.below(items.length)];
  const heads = 'm p Z0, Z2, z2, qRcmd, qXfer:features:read:: vFile:pread: vFile:open: H'.split(
    ' ',
  );
  const fields = ['', '0', '1', '10010000', 'ffffffff', 'ffffffffffffffff', '-1', 'x', '\xff'];
  for (let round = 0; round < 2000; round++) {
    const packet = pick(heads) + Array.from({ length: 1 + (round % 3) }, () => pick(fields));
    expect(ask(packet).length, packet).toBeLessThanOrEqual(0x4000);
  }
});

it('reads packets however they are cut up', () => {
  const stream = '+$g#67\x03-$g#00$m0,4#FD';
  const reader = new PacketReader();
  const messages = [...stream].flatMap((character) => [...reader.read(character)]);
  expect(messages).toEqual([...new PacketReader().read(stream)]);
  expect(messages.map(({ kind, body }) => body ?? kind).join(' ')).toBe(
    'g interrupt resend damaged m0,4',
  );
});

describe('the connection', () => {
  async function connected(source) {
    const server = await waitingForGdb(workspace({ 'a.s': source }), 'a.s');
    const socket = connect(server.port, '127.0.0.1').on('error', () => {});
    onTestFinished(() => void socket.destroy());
    let heard = '';
    socket.on('data', (piece) => (heard += piece));
    await once(socket, 'connect');
    const hears = (text) => vi.waitUntil(() => heard.includes(text), { timeout: 120_000 });
    return { ...server, socket, hears };
  }

  it.each([
    ['a loop', 'main: b main'],
    ['a wait for input', 'main: li $v0, 5\nsyscall'],
  ])('can interrupt %s, and ends cleanly if it is lost there', async (_, source) => {
    const { socket, hears, ended } = await connected(source);
    socket.write(framed('c'));
    await hears('+');
    socket.write('\x03');
    await hears('$T02');
    socket.end(framed('c'));
    expect(await ended).toMatchObject({ status: 0, stderr: expect.stringContaining('was lost') });
  });

  it('runs to the end after a detach, with the input of its own terminal', async () => {
    const echo = 'main: li $v0, 5\nsyscall\nmove $a0, $v0\nli $v0, 1\nsyscall';
    const { socket, child, ended } = await connected(echo);
    socket.write(framed('D'));
    child.stdin.write('42\n');
    expect(await ended).toMatchObject({ status: 0, stdout: '42' });
  });

  it.each([
    ['hello', "does not speak GDB's remote protocol"],
    [`$${'m'.repeat(20_000)}`, 'a packet of more than 16,384 bytes'],
  ])('ends with a message at what is not the protocol %#', async (text, message) => {
    const { socket, ended } = await connected('main: nop');
    socket.write(text);
    expect(await ended).toMatchObject({ status: 65, stderr: expect.stringContaining(message) });
  });

  it('refuses a port that is in use, and a process that never starts', async () => {
    const space = workspace();
    const { port } = await waitingForGdb(space, 'hello.s');
    expect(space.pagewalk(`debug hello.s --gdb ${port}`).stderr).toContain('it is in use');
    expect(space.pagewalk('debug hello.s --gdb 0 --process 2').stderr).toContain('no process 2');
  });
});
