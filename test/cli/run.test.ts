import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT, workspace } from './installed.js';

const ENDLESS = "main: li $a0, 'x'\nli $v0, 11\nsyscall\nloop: b loop\n";
const ECHO_INT = 'main: li $v0, 5\nsyscall\nmove $a0, $v0\nli $v0, 1\nsyscall\n';

async function finish(child) {
  let stderr = '';
  child.stderr.on('data', (data) => (stderr += data));
  const [status] = await once(child, 'close');
  return { status, stderr };
}

describe('run', () => {
  it("sends the program's output alone to standard output, and a report of one screen to the other", () => {
    const { status, stdout, stderr } = workspace().pagewalk('run sort.s');
    expect([status, stdout]).toEqual([0, '393216 numbers are in order\n']);
    const lines = stderr.trim().split('\n');
    expect(lines.length).toBeLessThanOrEqual(23);
    expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(80);
    expect(stderr).toMatch(
      /mean cost[^]*Hit rates[^]*turns of the hand[^]*Swap[^]*effective access time[^]*slowdown[^]*Waiting for the disk took 99\.\d% of the time[^]*\.\n$/,
    );
  });

  it('prints JSON alone for --json -, and applies settings in order', () => {
    const { json } = workspace({ 's.toml': 'frames = 9\nseed = 9\n[disk]\ntransferPerKiB = 1\n' });
    const report = json(
      'run hello.s --frames 7 --set frames=8 --set seed=8 --config s.toml --preset ssd',
    );
    expect(report.processes[0].output).toBe('Hello, world!\n');
    expect(report.config).toMatchObject({
      frames: 7,
      seed: 8,
      disk: { transferPerKiB: 1, latency: 100_000 },
    });
  });

  it.each([
    ['run', 64, /missing required argument/],
    ['rnu hello.s', 64, /Did you mean run/],
    [
      'run hello.s --set disk.latncy=1',
      64,
      /--set: unknown setting "disk.latncy"; did you mean disk.latency/,
    ],
    ['run hello.s --frames many', 64, /--frames: frames cannot be "many"/],
    ['run hello.s --copies 0', 64, /copies/],
    ['run hello.s --copies 300', 64, /limit of 256/],
    ['run hello.s --explain-kind dirty-bti', 64, /did you mean dirty-bit/],
    ['run hello.s --explain-page txet', 64, /did you mean text/],
    ['run hello.s --json a --events a', 64, /two outputs/],
    ['run hello.s --json hello.s', 64, /also an input/],
    ['run hello.s --compare mmu --explain', 64, /cannot be used with/],
    ['run hello.s --compare mpis', 64, /did you mean mips/],
    ['run hello.s --handler handlers/full.s --mmu hardware', 64, /runs on the mips MMU/],
    ['run hello.s --handler hello.s', 65, /a handler has no .text/],
    ['run hello.s --files hello.s', 64, /needs a folder/],
    ['run hello.s --tracking ./tracking.ts --mmu mips', 64, /runs on the emulated MMU/],
    ['run bad.s', 65, /^bad.s:2:5: unknown register \$t10.*\n.*\n +\^/],
    ['run hello.s --policy ./bad.ts', 65, /cannot load .\/bad.ts: .*bad.ts:1/],
    ['run missing.s', 66, /cannot read missing.s: no such file/],
    ['run hello.s --json no/where.json', 66, /cannot write no\/where.json/],
    ['run endless.s --max-instructions 1k', 124, /limit of 1,000 instructions[^]*Access/],
    ['run endless.s --timeout 300ms', 124, /stopped by --timeout[^]*Access/],
    ['run hello.s --max-output 5', 124, /limit of 5 B of output[^]*Access/],
    [
      'run null.s --quiet',
      139,
      /^null.s:2: process 1 killed: null pointer: store to 0x00000008\n +sw \$t0, 8\(\$zero\)\n$/,
    ],
    ['run three.s --quiet', 3, /^$/],
  ])('%s exits with %d', (line, status, message) => {
    const files = {
      'bad.s': 'nop\nadd $t10, $t1, $t1',
      'bad.ts': 'export default {{',
      'endless.s': ENDLESS,
      'null.s': 'nop\nsw $t0, 8($zero)',
      'three.s': 'li $a0, 259\nli $v0, 17\nsyscall',
    };
    const { pagewalk, folder } = workspace(files);
    const result = pagewalk(line);
    expect([result.status, result.stderr]).toEqual([status, expect.stringMatching(message)]);
    expect(result.stderr).not.toMatch(/\n +at /);
    expect(fs.readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  });

  it('prints the report so far on Ctrl-C', async () => {
    const child = workspace({ 'endless.s': ENDLESS }).start('run endless.s');
    await once(child.stdout, 'data');
    child.kill('SIGINT');
    expect(await finish(child)).toEqual({
      status: 130,
      stderr: expect.stringMatching(/interrupted after[^]*effective access time/),
    });
  });

  it('times out while it waits for input', async () => {
    const child = workspace({ 'echo.s': ECHO_INT }).start('run echo.s --timeout 300ms --quiet');
    expect((await finish(child)).status).toBe(124);
  });

  it('ends when the program does, though its input is still open', async () => {
    const child = workspace({ 'echo.s': ECHO_INT }).start('run echo.s --quiet');
    child.stdin.write('4\n');
    expect(await finish(child)).toEqual({ status: 0, stderr: '' });
  });

  it('ends quietly when its output is closed', async () => {
    const child = workspace({ 'chatter.s': ENDLESS.replace('b loop', 'b main') }).start(
      'run chatter.s',
    );
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect(await finish(child)).toEqual({ status: 0, stderr: '' });
  });

  it('reads input however it was saved', () => {
    const { pagewalk } = workspace({ 'echo.s': ECHO_INT });
    for (const input of ['42\r\n', '\ufeff42\n', Buffer.from('\ufeff42\r\n', 'utf16le')]) {
      expect(pagewalk('run echo.s --quiet', { input })).toMatchObject({ stdout: '42', stderr: '' });
    }
  });

  it('shares the code of a file that is also spawned', () => {
    expect(workspace().json('run belady.s --spawn belady.s').disk.reads).toBe(1);
  });

  it('compares the MMUs, giving each the same input', () => {
    const { pagewalk, json } = workspace({ 'echo.s': ECHO_INT });
    expect(pagewalk('run bits.s --frames 2 --pin-text --compare mmu').stderr).toMatch(
      /hardware +emulated +mips\n[^]*dirty-bit traps +0 +1 +1\n[^]*write-backs +1 +1 +1\n/,
    );
    const { runs } = json('run echo.s --compare mmu', { input: '7\n' });
    expect(runs.map(({ config, processes }) => config.mmu + processes[0].output)).toEqual([
      'hardware7',
      'emulated7',
      'mips7',
    ]);
  });

  it('sets handlers and tracking plug-ins beside them', () => {
    const { pagewalk, json } = workspace();
    const line = 'run hot-cold.s -D REFERENCES=500 --frames 24 --check';
    const { runs } = json(`${line} --compare handlers/full.s,./plugins/mips-tracking.ts`);
    const [, , builtIn, handler, plugin] = runs;
    expect(runs.map(({ tracking }) => tracking).join()).toBe(
      'hardware,emulated,mips,full.s,my-mips',
    );
    expect([handler.faults, plugin.faults]).toEqual([builtIn.faults, builtIn.faults]);
    expect(plugin.cycles).toEqual(builtIn.cycles);
    expect(pagewalk(`${line} --compare mips --handler handlers/no-mod.s`).stderr).toMatch(
      /^ +mips +no-mod.s\n[^]*dirty-bit traps +\d+ +0\n/m,
    );
  });

  it('streams events that agree with the report', () => {
    const { json, read } = workspace();
    const report = json('run fork.s --frames 5 --mmu mips --events e.jsonl');
    const [header, ...events] = read('e.jsonl')
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    const count = (test) => events.filter(test).length;
    expect(header).toMatchObject({ type: 'header', version: 1, config: report.config });
    for (const kind in report.faults)
      expect(
        count((event) => event.kind === kind),
        kind,
      ).toBe(report.faults[kind]);
    expect([count(({ type }) => type === 'evict'), count(({ type }) => type === 'refill')]).toEqual(
      [report.paging.evictions, report.tlb.misses],
    );
    expect(
      events.every(({ cycle }, index) => index === 0 || cycle >= events[index - 1].cycle),
    ).toBe(true);
  });
});

describe('plug-ins', () => {
  it('runs the starters, and a file saved with a BOM and CRLF', () => {
    const { json, read, write } = workspace();
    write('my policy.ts', `\ufeff${read('policy.ts').replaceAll('\n', '\r\n')}`);
    const report = json(
      'run bits.s --frames 2 --policy "my policy.ts" --tracking tracking.ts --check',
    );
    expect(report).toMatchObject({
      policy: { name: 'spare-dirty' },
      tracking: 'guess-dirty',
      config: { mmu: 'emulated' },
    });
  });

  it.each(['A', 'B'])('--check catches the starter without its line %s', (mark) => {
    const { pagewalk, read, write } = workspace();
    write('mine.ts', read('tracking.ts').replace(`page.dropTlbEntry(); // ${mark}`, ''));
    const { status, stderr } = pagewalk(
      `run hot-cold.s --frames 24 --tracking ./mine.ts --check --policy ${mark === 'A' ? 'fifo' : 'clock'}`,
    );
    expect([status, stderr]).toEqual([65, expect.stringMatching(/stale TLB entry/)]);
  });
});

describe('--files', () => {
  const writer = (name) =>
    `.data\nname: .asciiz "${name}"\n.text\nla $a0, name\nli $a1, 1\nli $v0, 13\nsyscall\nmove $s0, $v0\nmove $a0, $v0\nla $a1, name\nli $a2, 1\nli $v0, 15\nsyscall\nmove $a0, $s0\nli $v0, 1\nsyscall\n`;

  it('lets no path or link lead outside the folder', () => {
    const { pagewalk, write, read, path } = workspace({ secret: 'kept', 'in/sub/x': '' });
    fs.symlinkSync(path('secret'), path('in/link'));
    fs.symlinkSync(path('made'), path('in/dangling'));
    fs.symlinkSync('..', path('in/up'));
    const open = (name) => {
      write('w.s', writer(name));
      return pagewalk('run w.s --files in --quiet').stdout;
    };
    for (const name of [
      '../secret',
      path('secret'),
      'link',
      'dangling',
      'up/secret',
      'up/made',
      'sub',
      '',
    ])
      expect(open(name), name).toBe('-1');
    expect([read('secret'), fs.existsSync(path('made'))]).toEqual(['kept', false]);
    expect([open('sub/../new'), read('in/new')]).toEqual(['3', 's']);
  });

  it('never lets a program replace its own source', () => {
    const { pagewalk, read } = workspace({ 'w.s': writer('w.s') });
    expect(pagewalk('run w.s --files . --quiet').stderr).toMatch(/was not saved/);
    expect(read('w.s')).toBe(writer('w.s'));
  });
});

describe('--expect', () => {
  it.each([
    ['e.toml', 'output = "Hello, world!"\n[atMost]\nfaults.major = 2\n', 0, /^PASS/],
    [
      'e.json',
      '{"exactly": {"processes.0.instructions": 5}, "atLeast": {"disk": {"reads": 2}}}',
      0,
      /^PASS/,
    ],
    ['e.txt', Buffer.from('\ufeffHello, world! \r\n\r\n', 'utf16le'), 0, /^PASS/],
    [
      'e.toml',
      'output = "Hi"\nexitCode = 2\n[atMost]\nfaults.major = 1\n',
      1,
      /line 1 of the output is "Hello, world!"; it should be "Hi"\nFAIL: the exit code is 0; it should be 2\nFAIL: faults.major is 2; it should be at most 1\n/,
    ],
    [
      'e.toml',
      '[atMost]\nfaults.majr = 1\n',
      64,
      /e.toml: unknown figure "faults.majr"; did you mean faults.major/,
    ],
    [
      'e.toml',
      '[atMost]\nphases.1.faults.major = 1\nprocesses.1.instructions = 1\n',
      1,
      /phases.1.faults.major is missing.*\n.*processes.1.instructions is missing/,
    ],
    ['e.toml', 'outptu = "x"', 64, /did you mean output/],
  ])('%s holding %j exits with %d', (name, text, status, message) => {
    const result = workspace({ [name]: text }).pagewalk(`run hello.s --quiet --expect ${name}`);
    expect([result.status, result.stderr]).toEqual([status, expect.stringMatching(message)]);
  });
});

describe('the other commands', () => {
  it('config prints a file that gives the same run', () => {
    const { pagewalk, json, write } = workspace();
    write('c.toml', pagewalk('config --preset flat --frames 3').stdout);
    expect(json('run hello.s --config c.toml').cycles).toEqual(
      json('run hello.s --preset flat --frames 3').cycles,
    );
  });

  it('examples lists, prints and copies, and keeps what a user has changed', () => {
    const { pagewalk, read } = workspace({ 'labs/sort.s': 'mine' });
    expect(pagewalk('examples').stdout).toMatch(/^belady.s +Belady's anomaly/m);
    expect(pagewalk('examples hello').stdout).toBe(read('hello.s'));
    expect(pagewalk('examples helo').stderr).toMatch(/did you mean hello/);
    expect(pagewalk('examples --copy labs').stderr).toMatch(/kept labs.sort.s/);
    expect([read('labs/sort.s'), read('labs/scan.s'), read('labs/plugins/policy.ts')]).toEqual([
      'mine',
      read('scan.s'),
      read('policy.ts'),
    ]);
  });

  it("gives package.json's version, and examples in every command's help", () => {
    const { pagewalk } = workspace();
    expect(pagewalk('--version').stdout.trim()).toBe(
      JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8')).version,
    );
    for (const command of [
      '',
      'run',
      'asm',
      'trace',
      'sweep',
      'debug',
      'ui',
      'examples',
      'config',
    ]) {
      expect(pagewalk(`${command} --help`).stdout, command).toMatch(/Examples:\n +pagewalk /);
    }
  });
});
