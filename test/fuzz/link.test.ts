import { deflateSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { decodeLink, encodeLink, MAX_LINK_BYTES } from '../../src/debugger/link.js';
import { readWorkspace } from '../../src/debugger/workspace.js';
import { PagewalkError } from '../../src/support/errors.js';
import { Random } from '../../src/support/random.js';
import { SETTINGS_BY_KEY } from '../../src/system/settings/table.js';
import { run } from '../../src/system/system.js';
import { assembleWorkspace, runOptionsOf } from '../../src/debugger/workspace-machine.js';
import FIRST from '../cases/workbench-v1.json';

const ROUNDS = 300 * Number(process.env.FUZZ_SCALE ?? 1);
const SAMPLE = readWorkspace(
  {
    source: 'N = 1\nmain: sw $t0, 0($sp) # é 页 😀\n',
    settings: { frames: '3' },
    breakpoints: [2],
  },
  'sample',
);

/** A link made by Node's own zlib and base64. */
const linkTo = (json, version = 1) => `v${version}.${deflateSync(json).toString('base64url')}`;

/** Opens a link as the workbench would, and says whether it ran. Anything but a diagnostic fails. */
async function follow(link) {
  try {
    const workspace = await decodeLink(link);
    const { image } = assembleWorkspace(workspace);
    const options = runOptionsOf(workspace);
    const settings = { ...options.settings, 'limits.instructions': 100 };
    return image !== undefined && run(image, { ...options, settings }).version === 1;
  } catch (thrown) {
    if (thrown instanceof PagewalkError) return false;
    throw new Error(`${thrown} from ${link.slice(0, 2000)}`, { cause: thrown });
  }
}

it('reads what it wrote, and a link of version 1 made elsewhere', async () => {
  expect(await decodeLink(await encodeLink(SAMPLE))).toEqual(SAMPLE);
  const made = await decodeLink(
    linkTo('{"source":"nop\\r\\n","settings":{"mmu":"mips"},"later":1}'),
  );
  expect(made).toMatchObject({ files: [{ text: 'nop\n' }], settings: { mmu: 'mips' }, copies: 1 });
});

it('reads all of a link that version 1 of the workbench made', async () => {
  expect(await decodeLink(FIRST.link)).toEqual({
    files: [
      {
        name: 'lab.s',
        role: 'source',
        text: JSON.parse(FIRST.localStorage.work).value.source,
        breakpoints: [6],
      },
      { name: 'n.inc', role: 'include', text: 'EXTRA = 40\n', breakpoints: [] },
    ],
    settings: { preset: 'ssd', frames: '8', mmu: 'mips' },
    defines: { N: '2' },
    entry: 'begin',
    delaySlots: true,
    copies: 2,
    spawn: ['hello.s'],
    priorities: [1, 3],
    trace: { references: 'A B:w C A', policies: 'fifo,lru,clock,min', frames: '1..6' },
  });
});

it('holds the code in a link, whatever the link says', async () => {
  const files = [{ name: 'p.ts', role: 'policy', text: '', held: false }];
  expect((await decodeLink(linkTo(JSON.stringify({ files }), 2))).files[0].held).toBe(true);
});

it('reads a link that mail has wrapped and punctuated', async () => {
  const link = await encodeLink(SAMPLE);
  expect(await decodeLink(`${link.slice(0, 40)}%0D%0A${link.slice(40)}).`)).toEqual(SAMPLE);
});

it.each([
  ['a later version', () => 'v3.AAAA', 'has version 3'],
  ['a cut link', () => linkTo(JSON.stringify(SAMPLE)).slice(0, -3), 'cut short'],
  ['a link that swells', () => linkTo(' '.repeat(4 * MAX_LINK_BYTES)), 'limit of 8 MiB'],
  ['a long link', () => `v1.${'A'.repeat(MAX_LINK_BYTES)}`, 'limit of 8 MiB'],
  ['a long source', () => linkTo(`{"source":"${' '.repeat(1_000_001)}"}`), 'limit of 1,000,000'],
  [
    'deep nesting',
    () => linkTo('['.repeat(1e5) + ']'.repeat(1e5)),
    'not what the workbench expects',
  ],
])('refuses %s', async (_name, link, message) => {
  await expect(decodeLink(link())).rejects.toThrow(message);
});

it('never takes a damaged link for another workspace', async () => {
  const link = await encodeLink(SAMPLE);
  const random = new Random(1);
  for (let round = 0; round < ROUNDS; round++) {
    const at = random.below(link.length);
    const damaged =
      link.slice(0, at) + String.fromCharCode(random.below(200)) + link.slice(at + random.below(4));
    const outcome = await decodeLink(damaged).catch((thrown) => thrown);
    if (!(outcome instanceof PagewalkError)) expect(outcome).toEqual(SAMPLE);
  }
});

it('runs or refuses any contents', async () => {
  const random = new Random(2);
  const pick = (list) => list[random.below(list.length)];
  const words = [
    '',
    '0',
    '1',
    '2',
    '-1',
    '1e99',
    '64KiB',
    'mips',
    'min',
    './x.ts',
    'true',
    'N',
    'main',
    'hello.s',
    '<b>',
    'executable',
    'policy',
    'c',
  ];
  const keys = [
    ...SETTINGS_BY_KEY.keys(),
    ...words,
    'preset',
    'version',
    '__proto__',
    'constructor',
  ];
  const anything = (depth = 0) =>
    pick([
      () => pick(words),
      () => pick([null, true, 0, 2, -1, 0.5, 2 ** 40]),
      () => (depth > 2 ? 1 : Array.from({ length: random.below(3) }, () => anything(depth + 1))),
      () => ({ [pick(keys)]: depth > 2 ? '' : anything(depth + 1) }),
      () => ({ [pick(keys)]: pick(words), [pick(keys)]: pick(words) }),
    ])();
  let ran = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const part = round % 3 === 0 ? 'settings' : pick(Object.keys(SAMPLE));
    const file = {
      ...SAMPLE.files[0],
      [pick(['name', 'role', 'text', 'breakpoints'])]: anything(),
    };
    const change = round % 5 === 0 ? { files: [file] } : { [part]: anything() };
    if (await follow(linkTo(JSON.stringify({ ...SAMPLE, ...change }), 2))) ran++;
  }
  expect(ran).toBeGreaterThan(0);
  expect({}.frames).toBeUndefined();
});
