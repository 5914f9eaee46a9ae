import { expect, it } from 'vitest';
import { parseDocument } from '../../src/system/settings/file.js';

/** A tilde stands for a no-break space. */
const noBreak = (text) => text.replaceAll('~', '\u00a0');

it.each([
  ['a.toml', '~a~=~"x~y"~# it\'s~\nb~=~1', { a: 'x~y', b: 1 }],
  ['a.toml', 'a = """\n~x~"y"\nz~""""~\nb~= 1', { a: '~x~"y"\nz~"', b: 1 }],
  ['a.toml', "a = '''\nx~y\\'''\nb =~'~\\'~", { a: 'x~y\\', b: '~\\' }],
  ['a.toml', 'a = "\\"~"~\nb = [~"",~""~]', { a: '"~', b: ['', ''] }],
  ['a.json', '{~"a":~"#~\'",\u202f"b"~:~1~}', { a: "#~'", b: 1 }],
])('no-break spaces are kept only in strings: %s %j', (name, text, expected) => {
  const document = parseDocument(name, Buffer.from(noBreak(text)));
  expect(JSON.stringify(document)).toBe(noBreak(JSON.stringify(expected)));
});
