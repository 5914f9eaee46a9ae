import fc from 'fast-check';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { HostFolder, openSysroot } from '../../src/cli/host/host-folder.js';
import { traceCalls } from '../../src/debugger/strace.js';
import { System } from '../../src/index.js';
import { FIRST_LINUX_CALL, LINUX_CALLS, linuxCallName } from '../../src/isa/linux-calls.js';
import { build, SCALE } from '../guest.js';
import { pagers } from '../kernel/random-settings.js';

const NUMBERS = Object.fromEntries(
  Array.from({ length: 500 }, (_, i) => [
    linuxCallName(FIRST_LINUX_CALL + i),
    FIRST_LINUX_CALL + i,
  ]),
);
/** `out` is a link to the folder that holds `secret`, and `link` a link to that file. */
const NAMES = [
  'f',
  'f',
  'g',
  'd',
  'd/h',
  '.',
  '..',
  '',
  '/',
  '../outside/secret',
  'out',
  'out/secret',
  'out/new',
  'link',
  'dangling',
  '/tmp/t',
  '/dev/zero',
  '/dev/shm/s',
  '/lib',
  '/escape',
  '/files/../../outside/secret',
];
const NAME_SIZE = 32;
const DATA = 0x10010000;
const SECRET = 'the secret';

const rarely = (usual) =>
  fc.oneof({ weight: 15, arbitrary: usual }, { weight: 1, arbitrary: fc.integer() });
const small = fc.constantFrom(0, 0, 1, 2, 3, 3, 4, 5, 7, -1, 4096, 9000, 65536);
const address = fc.constantFrom(
  0,
  1,
  2,
  3,
  0x10020000,
  0x10020ffe,
  0x1003fffe,
  0x40000000,
  0x40000000,
  0x40010000,
  0x7fff0000,
  0x00400000,
);
/** For each letter of `LINUX_CALLS`. */
const ARGUMENTS = {
  d: small,
  o: small,
  '-': small,
  p: fc.nat(7),
  x: address,
  b: address,
  s: fc.nat(NAMES.length - 1).map((index) => DATA + index * NAME_SIZE),
  a: fc.constantFrom(-100, -100, 3, 4),
  g: fc.constantFrom(0, 11, 14, 16, 18, 20),
  m: fc.constantFrom(1, 2, 0x11, 0x12, 0x801, 0x802, 0x812, 0x10002),
  f: fc.constantFrom(0, 1, 2, 0x102, 0x302, 0x502, 0x109, 0x10000),
};
/** Those that change memory or files come more often, and those that end or stall a program not at all. */
const OFTEN =
  'open read write mmap2 munmap mremap mprotect madvise mlock rename unlink mkdir truncate ftruncate close fork'.split(
    ' ',
  );
const call = fc
  .constantFrom(
    ...Object.keys(LINUX_CALLS).filter((name) => !/exit|pause|suspend/.test(name)),
    ...OFTEN,
    ...OFTEN,
    ...OFTEN,
    'socket',
  )
  .chain((name) =>
    fc.tuple(
      fc.constant(name),
      ...[...(LINUX_CALLS[name] ?? '')].map((letter) => rarely(ARGUMENTS[letter])),
    ),
  );

function sourceOf(calls) {
  const lines = calls.map(([name, ...words]) => {
    const loads = words.map((word, i) =>
      i < 4 ? `li $a${i}, ${word}` : `li $t0, ${word}; sw $t0, ${4 * i}($sp)`,
    );
    return [...loads, `sys (${NUMBERS[name]})`].join('; ');
  });
  const names = NAMES.map((name) => `.align 5; .asciiz "${name}"`).join('\n');
  return `.data; ${names}\n.text; main: addiu $sp, $sp, -32\n${lines.join('\n')}`;
}

it(
  'random Linux calls end in a report, leak nothing, and stay inside their folders',
  () => {
    const root = fs.mkdtempSync(join(tmpdir(), 'pagewalk-'));
    onTestFinished(() => fs.rmSync(root, { recursive: true }));
    const [files, outside, sysroot] = ['files', 'outside', 'sysroot'].map((name) =>
      join(root, name),
    );
    for (const folder of [outside, sysroot]) fs.mkdirSync(folder);
    fs.writeFileSync(join(outside, 'secret'), SECRET);
    fs.writeFileSync(join(sysroot, 'lib'), 'a library');
    fs.symlinkSync(join(outside, 'secret'), join(sysroot, 'escape'));
    const links = { out: outside, link: join(outside, 'secret'), dangling: join(outside, 'new') };

    let [calls, successes] = [0, 0];
    const property = fc.property(
      fc.array(call, { minLength: 20, maxLength: 40 }),
      pagers,
      (chosen, pager) => {
        fs.rmSync(files, { recursive: true, force: true });
        fs.mkdirSync(files);
        fs.writeFileSync(join(files, 'f'), 'x'.repeat(5000));
        for (const [name, target] of Object.entries(links))
          fs.symlinkSync(target, join(files, name));
        const start = [
          ['open', DATA, 2],
          ['mmap2', 0, 70000, 3, 1, 3, 0],
        ];
        const system = new System(
          build(sourceOf([...start, ...chosen])),
          {
            settings: {
              ...pager,
              limits: { processes: 6, output: '64KiB', instructions: 100_000 },
            },
            input: '12\nabc\n',
            check: true,
            files: new HostFolder(files),
            sysroot: openSysroot(sysroot),
          },
          'trial',
        );
        const finish = traceCalls(system, (line) => {
          calls += Number(line.includes(' = '));
          successes += Number(/ = \d/.test(line));
          expect(line).not.toMatch(/open(at)?\(.*"(.*secret|link|\/escape)".* = \d/);
        });
        // A random sleep can last for years, with a timer ticking all through them.
        system.advance(Infinity, 20_000);
        system.stop();
        finish();
        expect(JSON.stringify(system.report())).not.toContain(SECRET);
        expect([root, outside, sysroot].map((folder) => fs.readdirSync(folder).sort())).toEqual([
          ['files', 'outside', 'sysroot'],
          ['secret'],
          ['escape', 'lib'],
        ]);
        expect(
          [join(outside, 'secret'), join(sysroot, 'lib')].map((path) =>
            fs.readFileSync(path, 'utf8'),
          ),
        ).toEqual([SECRET, 'a library']);
      },
    );
    fc.assert(property, { seed: 11, numRuns: 40 * SCALE, endOnFailure: true });
    expect(calls).toBeGreaterThan(600);
    expect(successes / calls).toBeGreaterThan(0.25);
  },
  180_000 * SCALE,
);
