import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { formatDiagnostic, tryAssemble } from '../../src/assembler/assemble.js';
import { DIRECTIVES } from '../../src/assembler/parse/directives.js';
import { FORMS } from '../../src/assembler/instructions/instruction.js';
import { readElf } from '../../src/isa/elf-read.js';
import { writeElf } from '../../src/isa/elf-write.js';
import { Random } from '../../src/support/random.js';

const ROUNDS = 1500 * Number(process.env.FUZZ_SCALE ?? 1);

const SEEDS = JSON.parse(
  readFileSync(new URL('../cases/programs.json', import.meta.url), 'utf8'),
).map(({ source }) => source);
const NAMES = [...FORMS.keys(), ...DIRECTIVES, ...DIRECTIVES, 'count', 'l.s', '.float', 'N ='];
const OPERANDS =
  String.raw`$t0 $t0 $t1 $at $0 $ra $f0 $ main a N . 1b 1f %n 0 1 -1 4 16 32 1024 32768
  0x400000 0x10010000 0x7fffffff 0xffffffff 99999999999 1.5 'a' '\' "" "a\n" "sys.inc" "self" 4($sp)
  ($at) a+4($t0) %hi(a) %lo(main) 1:3 N:N a-. constructor`.split(/\s+/);
const MARKS = [
  ...'\n\n,;:#()+-*/%<>&|^~="\'\\\0\u00a0\u2028é\ud800',
  '<<',
  'a:',
  '1:',
  '\n.end_macro\n',
];

function check(text) {
  const include = (name) => (name === 'self' ? { name: 'p', text } : undefined);
  const { image, diagnostics, listing } = tryAssemble({ name: 'p', text }, { include });
  expect(image === undefined).toBe(diagnostics.some(({ severity }) => severity === 'error'));
  for (const diagnostic of diagnostics) {
    expect(diagnostic.column).toBeLessThanOrEqual(diagnostic.text.length + 1);
    expect(formatDiagnostic(diagnostic)).not.toMatch(/undefined(?! name)|NaN|\[object/);
  }
  if (!image) return;
  expect(listing()).not.toMatch(/undefined|NaN/);
  const shape = ({ entry, segments }) => [
    entry,
    segments.map((s) => [s.address, s.bytes.length, s.size]),
  ];
  expect(shape(readElf(writeElf(image), 'p'))).toEqual(shape(image));
}

function fuzz(stream, make) {
  const random = new Random(1, stream);
  const pick = (list) => list[random.below(list.length)];
  for (let round = 0; round < ROUNDS; round++) {
    const text = make(random, pick);
    try {
      check(text);
    } catch (cause) {
      throw new Error(`round ${round}: ${JSON.stringify(text)}`, { cause });
    }
  }
}

const TIME = 60_000 + 100 * ROUNDS;

it('ends in an image or a diagnostic for damaged programs', { timeout: TIME }, () => {
  fuzz(1, (random, pick) => {
    const tokens = pick(SEEDS).split(/(\s|,)/);
    for (let edits = 1 + random.below(3); edits > 0; edits--) {
      tokens.splice(
        random.below(tokens.length),
        random.below(3),
        pick(pick([NAMES, OPERANDS, MARKS])),
      );
    }
    return tokens.join('');
  });
});

it('ends in an image or a diagnostic for random statements', { timeout: TIME }, () => {
  fuzz(2, (random, pick) => {
    const some = (most, make) => Array.from({ length: random.below(most + 1) }, make);
    const operand = () => pick(OPERANDS) + (random.below(8) ? '' : pick(MARKS));
    const statements = some(3, () => `${pick(NAMES)} ${some(3, operand).join(' ')}`);
    return ['N = 3\nmain: nop', ...statements, 'a: 1:'].join('\n');
  });
});

it('ends in an image or a diagnostic for random bytes', { timeout: TIME }, () => {
  fuzz(3, (random) => Uint8Array.from({ length: random.below(60) }, () => random.below(256)));
});
