import { expect, test } from 'vitest';
import { toCsv } from '../../../src/report/tabular.js';
import { gridOf } from '../../../src/report/trace/grid.js';
import { TABLE_STYLES } from '../../../src/report/trace/tables.js';
import { replay } from '../../analysis/helpers.js';

const tableOf = (refs, policy, frames) => replay(refs, [policy], [frames]).tables()[0];

// Worked by hand. C finds both use bits set, clears them and takes frame 0, which is dirty. B is
// then used again, so D too makes a whole turn, and takes frame 1.
const CLOCK = tableOf('A:w B C B D', 'clock', 2);

test('text shows faults, victims, bits and the hand', () => {
  expect(TABLE_STYLES.text(gridOf(CLOCK), 80)).toBe(`clock, 2 frames: 4 faults, 1 write-back

Reference  | A:w  B    C    B    D
-----------+-------------------------
Frame 0    |>A*+ >A*+  C*   C*  >C
Frame 1    |      B*  >B   >B*   D*
-----------+-------------------------
Fault      | F    F    F         F
Victim     |           A         B
Write-back |           W

> the hand; * use bit set; + dirty
`);
});

test('Markdown shows each loaded page in bold', () => {
  expect(TABLE_STYLES.markdown(gridOf(tableOf('1 2 1 3', 'lru', 2)))).toBe(`lru, 2 frames: 3 faults

| Reference | 1 | 2 | 1 | 3 |
|:--|:-:|:-:|:-:|:-:|
| Frame 0 | **1** | 1 | 1 | 1 |
| Frame 1 |  | **2** | 2 | **3** |
| Fault | F | F |  | F |
| Victim |  |  |  | 2 |
| Least recent first | 1 | 1 | 2 | 1 |
|  |  | 2 | 1 | 3 |
`);
});

// Worked by hand, in two frames. The timer ticks after every second reference.
test.each([
  ['fifo', { 'Oldest first': 'A A A B', '': ' B B C' }],
  ['lfu', { 'Count, frame 0': '1 1 2 2', 'Count, frame 1': ' 1 1 1' }],
  ['aging:bits=2', { 'History, frame 0': '00 10 10 11', 'History, frame 1': ' 10 10 10' }],
  ['nth-chance:n=2', { 'Chances used, frame 0': '0 0 0 0', 'Chances used, frame 1': ' 0 0 1' }],
  ['two-hand:spread=1', { 'Leading hand': '0 1 1 1' }],
])('the table shows the state of %s', (policy, rows) => {
  const { state } = gridOf(tableOf('A B A C', policy, 2));
  const shown = state.map(({ label, cells }) => [label, cells.map(({ text }) => text).join(' ')]);
  expect(Object.fromEntries(shown)).toEqual(rows);
});

test('a blank table keeps the pages that start resident', () => {
  const resident = [{ page: 'Q', flags: 0 }];
  const { frames, references } = gridOf(replay('A', ['fifo'], [1], { resident }).tables()[0], true);
  const texts = ({ cells }) => cells.map(({ text }) => text);
  expect([references, ...frames].map(texts)).toEqual([
    ['Start', 'A'],
    ['Q', ''],
  ]);
});

test('LaTeX has the same cells', () => {
  const latex = TABLE_STYLES.latex(gridOf(CLOCK));
  expect(latex).toContain('\\begin{tabular}{|l|*{5}{c|}}');
  expect(latex).toContain(
    'Frame 1 &  & \\textbf{B*} & \\textgreater{}B & \\textgreater{}B* & \\textbf{D*} \\\\',
  );
});

test.each(Object.keys(TABLE_STYLES))('a blank %s table gives nothing away', (style) => {
  const draw = (table) => TABLE_STYLES[style](gridOf(table, true), 80);
  const fifo = tableOf('A B A C A', 'fifo', 2);
  const lru = tableOf('A B A C A', 'lru', 2);
  expect(draw({ ...fifo, policy: 'lru' })).toBe(draw(lru));
});

test('a long string wraps and loses no column', () => {
  const refs = Array.from({ length: 90 }, (_, i) => String(i));
  const lines = TABLE_STYLES.text(gridOf(tableOf(refs.join(' '), 'clock', 3)), 60).split('\n');
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(60);
  const headings = lines.filter((line) => line.startsWith('Reference'));
  expect(headings.join().match(/\d+/g)).toEqual(refs);
});

test('names stay text', () => {
  const grid = gridOf({ ...tableOf('p_1', 'fifo', 1), policy: '\\input{x}|<b>$%' });
  expect(TABLE_STYLES.latex(grid)).toContain(
    '\\textbackslash{}input\\{x\\}\\textbar{}\\textless{}b\\textgreater{}\\$\\%',
  );
  expect(TABLE_STYLES.latex(grid)).toContain('\\textbf{P\\_1}');
  expect(TABLE_STYLES.markdown(grid)).toContain('\\\\input{x}\\|\\<b\\>\\$%');
  expect(toCsv([['=1+1', '-5', 'a,"b"', 2, null]])).toBe(`'=1+1,-5,"a,""b""",2,\n`);
});

test('refuses a table of a long trace', () => {
  expect(() => tableOf('1 '.repeat(501), 'lru', 2)).toThrow('at most 500 references, not 501');
});
