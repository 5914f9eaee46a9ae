import { expect, test } from 'vitest';
import { TraceReader } from '../../src/analysis/formats/reader.js';
import { PagewalkError } from '../../src/support/errors.js';
import { Random } from '../../src/support/random.js';
import { decodeText } from '../../src/support/text.js';
import { experiment, LATENCIES } from '../analysis/helpers.js';

const ROUNDS = 3000 * Number(process.env.FUZZ_SCALE ?? 1);

const SEEDS = [
  'Reference string: 7, 0:w, 1; A b → P3.\n# comment\n2 0',
  '0041f7a0 R\nW 0x13f5e2c0 8\n0x804ae19: R 0xffffffffffffffff\n',
  'title\npid,"address",op,size\n1,0x1000,R,4\n2,8190,W,4\n',
  'page;write\n1;0\nB;1\n',
  '# time,page,note\n1,4,"a\n""b"" # c"\n2,5,d\n',
  '2 40a1c0\n1 1000b2e8\n',
  '500 2 0 0\n900 1 0 1\n',
  '==1== Lackey\nI  04001090,3\n M 1ffefffffe,8\nSB 0400\n',
  'pagewalk-trace version=1 page-size=4096\n1 X 0x00400000\n1 W 0x10010000 retry\n',
];
const SCRAPS = [
  ...'\n\r\t ,;:"#=-.0x9fwRW\0\u00a0\ufeffß',
  ...['0x', '__proto__', 'page', '1e999', '9'.repeat(20), 'f'.repeat(16), '65536'],
];
const FORMATS = [
  undefined,
  undefined,
  undefined,
  'refs',
  'addresses',
  'csv',
  'lackey',
  'pagewalk',
  'dinero',
];

function mutated(random) {
  const pick = (list) => list[random.below(list.length)];
  let bytes = Buffer.from(pick(SEEDS));
  for (let edits = random.below(5); edits > 0; edits--) {
    const at = random.below(bytes.length + 1);
    const insert = pick([pick(SCRAPS), pick(SCRAPS), '', [random.below(256)], pick(SEEDS)]);
    const rest = bytes.subarray(at + random.below(4));
    bytes = Buffer.concat([bytes.subarray(0, at), Buffer.from(insert), rest]);
  }
  return { text: decodeText(bytes), format: pick(FORMATS) };
}

function outcome(pieces, format) {
  try {
    const sink = experiment(['clock'], [2]);
    const reader = new TraceReader({ name: 'fuzz', sink, format });
    for (const piece of pieces) reader.write(piece);
    reader.end();
    return sink.finish(LATENCIES);
  } catch (thrown) {
    if (thrown instanceof PagewalkError) return thrown.message;
    throw new Error(`crashed on ${JSON.stringify(pieces)} as ${format}`, { cause: thrown });
  }
}

test('a damaged trace gives a result or a diagnostic, wherever it is cut into pieces', () => {
  const random = new Random(2024);
  let results = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const { text, format } = mutated(random);
    const whole = outcome([text], format);
    const cut = random.below(text.length + 1);
    expect(outcome([text.slice(0, cut), text.slice(cut)], format)).toEqual(whole);
    if (typeof whole === 'string') expect(whole).toMatch(/^fuzz:\d+: \P{C}+$|has no references$/u);
    else results++;
  }
  expect(results).toBeGreaterThan(ROUNDS / 10);
}, 0);

test('a very long line of one pattern ends too', () => {
  for (const scrap of [...SCRAPS, 'a ', '" ', '1:', '==1']) {
    for (const format of new Set(FORMATS)) {
      const line = `!${scrap.repeat(100_000 / scrap.length)}!`;
      expect(outcome([SEEDS[3], line], format)).toMatch(/^fuzz:\d+: /);
      expect(outcome([line.slice(1)], format)).toMatch(/^fuzz:|has no references$/);
    }
  }
});
