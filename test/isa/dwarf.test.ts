import { expect, it } from 'vitest';
import { readElf } from '../../src/isa/elf-read.js';
import { sourceLineAt } from '../../src/isa/image.js';
import { lineTable, linuxFile } from './linux-files.js';

const withTable = (table) =>
  linuxFile('nop; nop; nop; nop; nop', { sections: { '.debug_line': table } });

it.each([2, 3, 4, 5])('reads a line table of version %d', (version) => {
  const findSource = ({ name }) =>
    name === 'a.c' ? `${'\r\n'.repeat(9)} ten();\r\n\rtwelve();` : undefined;
  const image = readElf(withTable(lineTable(version)), 'p', { findSource });
  expect([-4, 0, 4, 8, 12, 16].map((offset) => sourceLineAt(image, image.entry + offset))).toEqual([
    undefined,
    { file: 'a.c', line: 10, text: 'ten();' },
    { file: 'a.c', line: 10, text: 'ten();' },
    { file: 'a.c', line: 12, text: 'twelve();' },
    { file: 'lib/b.h', line: 7, text: '' },
    undefined,
  ]);
});

it('loads a program whose table is damaged, and says that its lines are left out', () => {
  const warnings = [];
  const image = readElf(withTable(lineTable(5).slice(0, -3)), 'p', {
    warn: (text) => warnings.push(text),
  });
  expect([image.lines, warnings]).toEqual([
    [],
    ['p: its table of source lines is left out, because it is cut short'],
  ]);
});
