/** C and Linux programs from the command line. */
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readElf } from '../../src/index.js';
import { sourceLineAt } from '../../src/isa/image.js';
import { FIRST_LINUX_CALL, linuxCallName } from '../../src/isa/linux-calls.js';
import { ROOT, workspace } from '../cli/installed.js';
import { busybox, SYSROOT } from './linux/real-programs.js';

const GCC = 'mipsel-linux-gnu-gcc';
const inC = (body) => `#include "show.h"\nint main(int argc, char **argv) {\n${body}\n}\n`;

function bench(files = {}) {
  const space = workspace({
    'show.h': fs.readFileSync(join(ROOT, 'test/tools/linux/show.h')),
    ...files,
  });
  const gcc = (line) => execFileSync(GCC, line.split(' '), { cwd: space.folder });
  return { ...space, gcc };
}

describe('compiling', () => {
  it('passes on -D, -I, arguments and the environment, and nothing of the host', () => {
    const { pagewalk } = bench({
      'my dir/a.c': `#include <stdio.h>\n#include <math.h>\n#include <time.h>\n#include "b.h"
        extern char **environ;
        int main(int argc, char **argv) {
          printf("%d %d %g %s %d|", N, ON, sqrt(twice(argc)), __DATE__, (int)(time(0) / 1000));
          while (*argv) printf("%s|", *argv++);
          while (*environ) printf("%s|", *environ++);
        }`,
      'include/b.h': 'int twice(int);',
      'b.c': 'int twice(int n) { return 2 * n; }',
    });
    const { stdout, stderr } = pagewalk(
      'run "my dir/a.c" b.c -I include -D N=7 -D ON --env A=b=c --quiet -- --help',
    );
    expect([stdout, stderr]).toEqual(['7 1 2 Jan  1 2000 946684|a.c|--help|A=b=c|', '']);
  });

  it('takes source as people save it', () => {
    const text =
      '#include "show.h"\r\nint main(void) {\r\n  puts("é");\r\n  return *(int *)0; /* é */\r\n}';
    const saved = [
      `\ufeff${text}`,
      Buffer.from(`\ufeff${text}`, 'utf16le'),
      Buffer.from(text, 'latin1'),
    ];
    for (const bytes of saved)
      expect(bench({ 'a.c': bytes }).pagewalk('run a.c --quiet')).toMatchObject({
        stdout: 'é\n',
        stderr:
          'a.c:4: process 1 killed: null pointer: load from 0x00000000\n    return *(int *)0; /* é */\n',
      });
  });

  it('says what is wrong with the source, or what to install, and leaves no files', () => {
    const { pagewalk, path } = bench({
      'bad.c': 'int main(void) {\n  return x;\n}',
      'tmp/kept': '',
    });
    const failure = (env) => pagewalk('run bad.c', { env: { TMPDIR: path('tmp'), ...env } });
    expect(failure({})).toMatchObject({
      status: 65,
      stderr: expect.stringMatching(/^bad.c:2:10: error/m),
    });
    expect(failure({ PATH: path('tmp') })).toMatchObject({
      status: 66,
      stderr: expect.stringMatching(/^pagewalk: [^\n]*apt install gcc-mipsel[^\n]*Zig[^\n]*\n$/),
    });
    expect(failure({ PAGEWALK_CC: 'no-such-cc' }).stderr).toContain('compiler no-such-cc');
    expect(failure({ PAGEWALK_CC: `${GCC} "-Dx=2 + 3"` }).status).toBe(5);
    expect(fs.readdirSync(path('tmp'))).toEqual(['kept']);
  });

  it('asm -o saves the executable', () => {
    const { pagewalk } = bench({ 'a.c': inC('printf("%d", N);') });
    pagewalk('asm a.c -D N=6 -o a.elf');
    expect(pagewalk('run a.elf').stdout).toBe('6');
  });

  it('never writes over a header', () => {
    const { pagewalk } = bench({ 'a.c': inC('') });
    expect(pagewalk('run a.c --json show.h').stderr).toContain('also an input');
  });

  it('sweeps a constant, with arguments and a sysroot', () => {
    const { pagewalk } = bench({ 'a.c': inC('return N + atoi(argv[1]);') });
    const { runs } = JSON.parse(
      pagewalk(`sweep a.c -D N=1,2 --sysroot ${SYSROOT} --json - --workers 1 -- 10`).stdout,
    );
    expect(runs.map(({ exitCode }) => exitCode)).toEqual([11, 12]);
  });

  it('gives the same report from any folder, with either engine', () => {
    const reportOf = (engine) => ({
      ...JSON.parse(
        bench().pagewalk(
          `run c/sort.c --frames 12 --engine ${engine} --sysroot ${SYSROOT} --json - -- 300`,
        ).stdout,
      ),
      host: 0,
    });
    expect(reportOf('interpreter')).toEqual(reportOf('translator'));
  });
});

describe('source lines', () => {
  const CRASHES = inC(`int *volatile p = 0; volatile int zero = 0;
    if (argc == 1) return strlen((char *)p);
    if (argc == 2) return sscanf("1", "%d", p) + 1;
    if (argc == 3) return 1 / zero + argc / zero;
    abort();`);

  it.each(['-static', '-O2 -pie'])(
    'a crash in the C library is traced to its call, with %s',
    (flags) => {
      const { gcc, pagewalk } = bench({ 'a.c': CRASHES });
      gcc(`-g ${flags} a.c -o a`);
      const ends = ['', 'x', 'x x', 'x x x'].map((args) =>
        pagewalk(`run a --quiet --sysroot ${SYSROOT} -- ${args}`),
      );
      expect(ends.map(({ status }) => status)).toEqual([139, 139, 136, 134]);
      const lines = ends.map(({ stderr }) => /^a\.c:(\d+): /.exec(stderr)?.[1]);
      // With -O2 the first is a tail call, which leaves no trace of main.
      expect(lines.slice(1)).toEqual(['5', '6', '7']);
      expect(ends[0].stderr).toMatch(
        flags === '-static' ? /^a.c:4: .* in strlen\n/ : /strlen.* in libc.so.6/,
      );
    },
  );

  it('without -g, reports name functions', () => {
    const { gcc, json } = bench({
      'a.c': inC('return *(char *)memset(malloc(99999), 1, 99999) / !argc;'),
    });
    gcc('-static a.c -o a');
    const { faultSites, processes } = json('run a --frames 16');
    expect(faultSites.map(({ symbol }) => symbol)).toContain('memset');
    expect(processes[0].kill.symbol).toMatch(/^main\+/);
  });

  it.each([
    '-O0 -gdwarf-2',
    '-O2 -gdwarf-4',
    '-O2 -gdwarf-5 -ffunction-sections -Wl,--gc-sections',
  ])('every instruction has the line that addr2line gives, with %s', (flags) => {
    const { gcc, path } = bench();
    gcc(`${flags} -static -I c ${ROOT}/test/tools/linux/library.c -o a -lm`);
    const image = readElf(fs.readFileSync(path('a')), 'a');
    const addresses = image.lines.flatMap(({ address, size }) =>
      Array.from({ length: size / 4 }, (_, i) => address + 4 * i),
    );
    const input = addresses.map((address) => address.toString(16)).join('\n');
    const theirs = execFileSync('mipsel-linux-gnu-addr2line', ['-e', path('a')], {
      input,
      encoding: 'utf8',
    });
    expect(addresses.length).toBeGreaterThan(200);
    expect(addresses.map((address) => sourceLineAt(image, address).line)).toEqual(
      theirs.match(/(?<=:)\d+/g).map(Number),
    );
  });

  it('reads no text from outside the folders that were named, and warns of newer source', () => {
    const { gcc, pagewalk, path } = bench({
      'a.c': 'int main(void) { return *(int *)0; } // private',
    });
    gcc('-g -static a.c -o a');
    const elsewhere = workspace({ a: fs.readFileSync(path('a')) });
    expect(elsewhere.pagewalk('run a --quiet').stderr).toMatch(/^a.c:1: [^\n]*\n$/);
    expect(elsewhere.pagewalk(`run a --quiet -I ${path('.')}`).stderr).toContain('private');
    fs.utimesSync(path('a'), 1000, 1000);
    expect(pagewalk('run a --quiet').stderr).toContain('a.c is newer than a');
  });

  it('the debugger breaks at lines, and steps over calls into a shared library', () => {
    const input = 'break main\ncontinue\nnext\nnext\nbreak 32\ncontinue\n';
    const { stdout } = bench().pagewalk(`debug c/sort.c --sysroot ${SYSROOT} -- 5`, { input });
    expect(stdout.match(/(?<=^c\/sort.c:)\d+/gm)).toEqual(['16', '17', '18', '32']);
  });

  it('the page annotates the source, and --explain names the line', () => {
    const { pagewalk, read } = bench();
    const { stderr } = pagewalk(
      'run c/sort.c --html a.html --quiet --explain-kind zero-fill --explain-count all -- 40000',
    );
    expect(stderr).toContain('c/sort.c:26  for (int i');
    expect(read('a.html')).toMatch(/>13<\/td><td class="code"> *return \(a/);
    expect(read('a.html')).toContain('Faults by region');
  });
});

it('getrusage, counter, mark and page_state tell a program of its simulated faults', () => {
  const { json } = bench({ 'a.c': fs.readFileSync(join(ROOT, 'test/tools/linux/faults.c')) });
  const { processes, phases, regions } = json('run a.c --frames 64 --policy lru --pin-text');
  const [first, second, states] = processes[0].output
    .split('\n')
    .map((line) => line.split(' ').map(Number));
  // The first pass fills 200 pages with zeros, and the second finds that each has been swapped out.
  // The program's data is evicted too, and takes a few more.
  expect([first[0], second[0], states]).toEqual([200, 0, [0, 5]]);
  for (const count of second.slice(1)) expect(count / 200).toBeCloseTo(1, 1);
  expect(phases.find(({ name }) => name === 'first').faults.zeroFill).toBe(200);
  expect(regions.find(({ kind }) => kind === 'anonymous').faults).toMatchObject({
    zeroFill: 200,
    major: 200,
  });
});

it('an unknown call gives ENOSYS and one warning, and --strace changes no count', () => {
  const { gcc, pagewalk, json } = bench({
    'a.c':
      inC(`SHOW(syscall(SYS_socket)); SHOW(syscall(SYS_socket)); SHOW(execl("/bin/sh", "sh", NULL));
      static char fresh[3 * PAGE] __attribute__((aligned(PAGE))); read(0, fresh, sizeof fresh);`),
  });
  gcc('-static a.c -o a');
  const input = 'x'.repeat(9000);
  const { stdout, stderr } = pagewalk('run a --strace --quiet', { input });
  expect(stdout.match(/= -1, errno 89/g)).toHaveLength(3);
  expect(stderr.match(/(?<=^warning: Linux system call )\w+/gm)).toEqual(['socket', 'execve']);
  expect(stderr).toMatch(/^socket\(\.\.\.\) = -1 ENOSYS /m);
  expect(stderr).toMatch(/^read\(0, 0x\w+, 12288\) = 9000 +<.*faults: 3 zero-fill>$/m);
  const plain = json('run a', { input });
  expect({ ...json('run a --strace', { input }), host: 0 }).toEqual({ ...plain, host: 0 });
  expect(stderr.match(/\d+(?= major)/g).reduce((sum, count) => sum + Number(count), 0)).toBe(
    plain.faults.major,
  );
});

it('shares a semaphore through shm_open, has one processor, and warns of advice that it ignores', () => {
  const source = inC(`int file = shm_open("/s", O_CREAT | O_RDWR, 0600);
    if (ftruncate(file, PAGE)) return 1;
    sem_t *ready = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    sem_init(ready, 1, 0);
    if (fork() == 0) return sleep(1), puts("child"), sem_post(ready);
    sem_wait(ready);
    printf("%ld", sysconf(_SC_NPROCESSORS_ONLN));
    posix_fadvise(file, 0, 0, POSIX_FADV_DONTNEED);`);
  const headers = ['fcntl', 'semaphore', 'sys/mman']
    .map((name) => `#include <${name}.h>\n`)
    .join('');
  expect(
    bench({ 'a.c': source.replace('int main', `${headers}$&`) }).pagewalk('run a.c --quiet'),
  ).toMatchObject({
    stdout: 'child\n1',
    stderr: expect.stringMatching(/^\s*warning: posix_fadvise does nothing[^\n]*\n$/),
  });
});

it("each call has the number that Linux's header gives it", () => {
  const header = fs.readFileSync(`${SYSROOT}/include/asm/unistd_o32.h`, 'utf8');
  const calls = [...header.matchAll(/__NR_(?!unused|reserved)(\w+)\s+\(__NR_Linux \+ (\d+)\)/g)];
  expect(calls.length).toBeGreaterThan(400);
  expect(calls.map(([, , number]) => linuxCallName(FIRST_LINUX_CALL + Number(number)))).toEqual(
    calls.map(([, name]) => name),
  );
});

it('ten processes share one copy of the library, and need the sysroot that has it', () => {
  const { gcc, json, pagewalk } = bench({ 'a.c': inC('puts("hello"); sleep(10);') });
  gcc('a.c -o a');
  const [one, ten] = [1, 10].map((copies) =>
    json(`run a --sysroot ${SYSROOT} --frames 2048 --copies ${copies}`),
  );
  expect(ten.processes.map(({ output }) => output)).toEqual(Array(10).fill('hello\n'));
  // Each page of the library was read once, and at least half of them stay shared.
  const touched = one.regions.find(({ name }) => name === '/lib/libc.so.6').faults.major;
  const { framesSaved } = ten.sharing.files.find(({ name }) => name === '/lib/libc.so.6');
  expect([framesSaved % 9, framesSaved > (9 * touched) / 2, framesSaved <= 9 * touched]).toEqual([
    0,
    true,
    true,
  ]);
  expect(ten.disk.pagesRead).toBeLessThan(one.disk.pagesRead + 20);
  expect(pagewalk('run a')).toMatchObject({
    status: 65,
    stderr: expect.stringContaining('no --sysroot folder'),
  });
});

it('no name, link or rename leads out of --files, and the sysroot cannot be changed', () => {
  const { pagewalk, path, read } = bench({
    secret: 'hidden',
    'in/own': 'mine',
    'root/lib': 'shared',
  });
  for (const link of ['in/link', 'root/link']) fs.symlinkSync(path('secret'), path(link));
  fs.symlinkSync(path('.'), path('in/up'));
  const shell = (line) => pagewalk(`run ${busybox()} --files in --sysroot root --quiet -- ${line}`);
  const reading = shell(
    `cat own /lib link ../secret up/secret /link ${path('secret')} /etc/passwd`,
  );
  expect(reading.stdout).toBe('mineshared');
  expect(reading.stderr).toContain(
    'warning: cannot open "link": it is not inside the --files folder',
  );
  const changes = [
    'mv own ../moved',
    'mv own up/moved',
    'cp own link',
    'cp own /lib',
    'rm -f up/secret /lib',
    'mkdir up/d /d',
    'ln -s /etc etc',
  ];
  for (const line of changes) expect(shell(line).status, line).toBe(1);
  expect(['secret', 'in/own', 'root/lib'].map(read)).toEqual(['hidden', 'mine', 'shared']);
  expect(['moved', 'd', 'in/etc'].filter((name) => fs.existsSync(path(name)))).toEqual([]);
});
