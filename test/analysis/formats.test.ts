import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MAX_LINE_LENGTH, readTrace, TraceReader } from '../../src/analysis/formats/reader.js';
import { RETRY, WRITE } from '../../src/analysis/trace/reference.js';

/** The references of a trace that arrives in the given pieces, as `process/page:w`. */
function read(pieces, options = {}) {
  const seen = [];
  const reference = (page, flags, process) =>
    seen.push(
      `${process ? `${process}/` : ''}${page}${flags & WRITE ? ':w' : ''}${flags & RETRY ? '!' : ''}`,
    );
  const reader = new TraceReader({ name: 't', sink: { reference }, ...options });
  for (const piece of [pieces].flat()) reader.write(piece);
  reader.end();
  return seen.join(' ');
}

const LACKEY = `==41== Lackey, an example Valgrind tool
==41== Command: ls page address
==41==
I  04001090,3
 S 1ffefffd78,8
 L 00001ffe,4
 M 00002ffc,4
==41== Exit code: 0
`;

const TRACES = [
  ['A B:w C', 'A B:w C'],
  ['a,b:W;c : r', 'A B:w C'],
  ['0:w 1', '0:w 1'],
  ['1 F', '1 F'],
  ['A W\nB R', 'A W B R'],
  ['7\n0:w\n007\n', '7 0:w 7'],
  ['Reference string: 7, 0, 1,\n2, 0.', '7 0 1 2 0'],
  ['ω = ⟨1, 2, 3⟩', '1 2 3'],
  ['Page references:\n1 → 2 -> 3 – 4 - 5', '1 2 3 4 5'],
  ['1-2-3-1', '1 2 3 1'],
  ['1, 2, and 3.', '1 2 3'],
  ['1(w) 2 (r) 3w', '1:w 2 3:w'],
  ['R(1) W(A)', '1 A:w'],
  ['R1 W2 W1', '1 2:w 1:w'],
  ['R1 R2', 'R1 R2'],
  ['1 W 2 R', '1:w 2'],
  ['1 R\n2 W\n1 R', '1 2:w 1'],
  ['write,7\nread,0', '7:w 0'],
  ['A R\nB W\nA R', 'A B:w A'],
  ['Q R S W', 'Q R S W'],
  ['0x1000, 0x2000, 0x1004\n0x3000', '1 2 1 3'],
  ['0x1 0x2 0xa', '1 2 10'],
  ['page1:w page2', 'PAGE1:w PAGE2'],
  ['["P1", "p2"]', 'P1 P2'],
  ['１，２\u00a03\u200b', '1 2 3'],
  ['# from the lecture\n1 2 // two\n\n3 # three', '1 2 3'],
  ['18446744073709551615 18446744073709551614', '18446744073709551615 18446744073709551614'],
  ['0041f7a0 R\n13f5e2c0 W', `${0x41f} ${0x13f5e}:w`],
  ['00001000 R\n00002000 W', '1 2:w'],
  ['R 0x1000\nW 0x2FFF\nr,0x3000', '1 2:w 3'],
  ['4095 read\n4096 write', '0 1:w'],
  ['0x1000\n0x2000', '1 2'],
  ['W 0xffe 4', '0:w 1:w'],
  ['0x804ae19: R 0x9cb3d40\n0x804ae1c: W 0x1000\n#eof', `${0x9cb3} 1:w`],
  ['ffffffffff600fff R\nffffffffff601000 R', `${0xffffffffff600} ${0xffffffffff601}`],
  ['page\n3\n4.0', '3 4'],
  ['time,Page Number,R/W\n0,A,R\n1,B,W', 'A B:w'],
  ['sep=;\nMy trace;;\n"Address";"Note";"Action"\n0x1000;"a;""b""";load\n;;\n8192;;store', '1 2:w'],
  ['\tpid\tvpn\tis_write\n0\t7\t1\tFalse\n1\t9\t1\tTrue', '1/1 2/1:w'],
  ['#,addr,size\n1,0xfff,2', '0 1'],
  ['0 1000b2e4 4\n1 0x2000\n4 0\n2 40a1c0', `${0x1000b} 2:w ${0x40a}`],
  ['L 1010,1 miss eviction\nS 2018,1 hit', '1 2:w'],
  ['7 2 0 0\n3 1 0 0', '7 8 3'],
  ['time page op\n1 7 R\n2 8 W', '7 8:w'],
  ['# made today\n#pid addr\n5 0x1000\n6 0x1000', '1/1 2/1'],
  ['# pages, from a lecture\n1,2,3\n4,5,6', '1 2 3 4 5 6'],
  ['page,note,op # a comment\n1,see #2,W # one, two\n# skipped\n2, "x, y" ,"R" // z', '1:w 2'],
  ['"the\nnote",page\n"a\n\n# b\n",1\n5" disk,2', '1 2'],
  ['page,pid\n1,job #1\n1,job #2\n1,07\n1,7.0', '1/1 2/1 3/1 3/1'],
  [LACKEY, `${0x4001} ${0x1ffefff}:w 1 2 2:w`],
  ['pagewalk-trace version=1 page-size=1024\n1 X 0x400\n2 W 0x800 retry', '1/1 2/2:w!'],
];

describe.each(TRACES)('%j', (text, expected) => {
  test('is detected and read', () => expect(read(text)).toBe(expected));

  test('reads the same with other line ends, spaces and case, a character at a time', () => {
    for (const end of ['\r\n', '\r', '  \n\n']) {
      expect(read([...text.replaceAll('\n', end)])).toBe(expected);
    }
    expect(read(text.replace(/[a-z]/g, (letter) => letter.toUpperCase()))).toBe(expected);
  });
});

test('options override what is detected', () => {
  expect(read('1000 R', { radix: 16 })).toBe('1');
  expect(read('0100 R\n0432 W', { radix: 10, pageSize: 100 })).toBe('1 4:w');
  expect(read('10 R\n250 W', { pageSize: 100 })).toBe('0 2:w');
  expect(read('0100, 0432, 0101', { format: 'addresses', radix: 10, pageSize: 100 })).toBe('1 4 1');
  expect(read('5000 R\n6000 W', { format: 'refs' })).toBe('5000 6000:w');
  expect(read('4096\n8192', { format: 'addresses' })).toBe('1 2');
  expect(read('0x10\n0x11', { format: 'refs' })).toBe('16 17');
  expect(read('pagewalk-trace version=1 page-size=1024\n1 R 0x800', { pageSize: 2048 })).toBe(
    '1/1',
  );
});

test.each([
  ['', 't: the trace has no references'],
  ['1\r\n\r\n2\r\noops\r\n', 't:4: "oops" is not a page'],
  ['this is not a trace', 't:1: "this" is not a page'],
  ['1 2 ... 9', 't:1: "..." is not a page'],
  ['1-5 7', 't:1: "1-5" is not a page'],
  ['ABCABD', 't:1: "ABCABD" is not a page'],
  ['0172327103', 't:1: "0172327103" would be one page'],
  [`${'10 R\n'.repeat(1500)}11`, 't:1501: "" is not a kind of access'],
  ['1 -2', 't:1: "-2" is not a page'],
  ['1. A\n2. B', 't:1: "1." is not a page'],
  ['1 2:q', 't:1: "q" is not a kind of access'],
  ['0x1000 R\n0x2000 Q', 't:2: "0x2000 Q" is not an access'],
  ['0x1000 R\n0xZZ W', 't:2: "0xZZ" is not an address'],
  ['R 0x1000 99999999', 't:1: "99999999" is not an access size'],
  [`${'9000 R\n'.repeat(1500)}1a R`, 't:1501: "1a" is not a decimal address'],
  ['page,op\n1,R\n2', 't:3: "" is not a kind of access'],
  ['page\n1\n#DIV/0!', 't:3: "#DIV/0!" is not a page'],
  ['page,note\n1,"a\n2,b\n3,c', 't:2: a quote is never closed'],
  ['page,note\n1,a\nxyz,"b\nc"', 't:3: "xyz" is not a page'],
  ['page,note\n1,"a"b', 't:2: "b" follows a closing quote'],
  ['pid,page\n1,4\n#VALUE!,4', 't:3: "#VALUE!" is not a process'],
  ['page,pid\n1,4\n2,NaN', 't:3: "NaN" is not a process'],
  ['page,pid\n1,4\n2,', 't:3: some rows name a process and some do not'],
  ['1 R 7\n1 W 8', 't:1: this is a table of 3 columns; name the columns'],
  ['page\n1,2', 't:2: "1,2" has more cells'],
  [`${LACKEY}hello\x1b[2J`, 't:9: "hello?[2J" is not a lackey line'],
  ['pagewalk-trace version=3 page-size=4096', 't:1: this trace has version 3'],
])('names the bad line (%#)', (text, message) => expect(() => read(text)).toThrow(message));

test('plain numbers are addresses once there is a page size or a radix', () => {
  expect(read('Addresses: [0140, 0512].', { pageSize: 256 })).toBe('0 2');
  expect(read('00000140\n00000512', { pageSize: 256 })).toBe('1 5');
  expect(read('1000\n2000', { radix: 16 })).toBe('1 2');
  expect(read('1 2 3', { pageSize: 256 })).toBe('1 2 3');
  expect(read('9000 9001', { configuredPageSize: 256 })).toBe('9000 9001');
});

test.each([
  ['-,page', 'My trace\nid;lbn\n1;7\n2;8', '7 8'],
  ['-,page', 'id\tpg\n1\t7\n2\t8', '7 8'],
  ['page', 'A\nB', 'A B'],
  ['page op', '"A","W"\n"B","R"', 'A:w B'],
  ['op,address,size', ' S 0xffe,4\n L 0x3000,4', '0:w 1:w 3'],
  ['pid,-,page,count,op', 'a,,4,2,1\nb,"x,y",4,1,0', '1/4:w 1/5:w 2/4'],
])('--columns %s reads %j', (columns, text, expected) => {
  expect(read(text, { columns })).toBe(expected);
});

test.each([
  ['adress', 'did you mean address?'],
  ['op,pid', 'name one page column or one address column'],
  ['page,pid,pid', 'pid is named twice'],
  ['page,size', 'size goes with address'],
  ['-,-,page', 'has fewer cells than the 3 columns named'],
  ['page,count', 't:2: "9999999" is not a count of pages'],
])('--columns %s is refused', (columns, message) => {
  expect(() => read('1 2\n3 9999999', { columns })).toThrow(message);
});

describe('notices', () => {
  const noticesOf = (text, options) =>
    readTrace(text, { name: 't', sink: { reference() {} }, ...options })
      .notices.map(({ text, advice }) => `${text}; ${advice}`)
      .join('\n');

  test.each([
    ['1 5 7\n2 6 7', {}, /table of 3 columns.*--columns/],
    ['1 5 7\n2 6 7\n3', {}, /table of 3 columns/],
    ['1 5\n2 6 7\n3 1 1 1\n4', {}, /table of several columns/],
    ['0x400000 0x1000\n0x400004 0x2000', {}, /table of 2 columns.*an address/],
    ['1 W\n2\n3', {}, /R and W were taken as the names of pages/],
    ['16916\n62493', {}, /"16916" were taken as pages.*--page-size/],
    ['0140 R', {}, /0140 were taken as hexadecimal.*--radix 10/],
    ['9140 R', {}, /9140 were taken as decimal.*--radix 16/],
    ['r 0x1000 9', {}, /taken as a size.*--columns op,address,pid/],
    ['1 0x1000\n2 0x1000', {}, /Dinero.*--columns pid,address/],
    ['id,page\n#1,4\n2,5', {}, /skipped as comments, first in line 2/],
    ['page,count\n4,2', {}, /count column was ignored/],
    ['1 2\n3 4', { columns: 'page' }, /cells after column 1 were ignored/],
    ['A B', { pageSize: 256 }, /--page-size has no effect/],
    ['page\n1', { radix: 16 }, /--radix has no effect/],
    ['0x1000 R', { radix: 10 }, /--radix has no effect/],
    ['L 1000,4', { radix: 10 }, /--radix has no effect/],
    ['1 2', { format: 'refs', columns: 'page' }, /--columns has no effect/],
  ])('%j with %j gets one', (text, options, notice) => {
    expect(noticesOf(text, options)).toMatch(notice);
  });

  test.each([
    ['7 0 1 2', {}],
    ['7\n0\n1', {}],
    ['1 R\n2 W', {}],
    ['0041f7a0 R\n00001000 W', {}],
    ['0140 R', { radix: 10 }],
    ['1 5 7\n2 6 7', { format: 'refs' }],
    ['r 0x1000 9', { columns: 'op,address,size' }],
  ])('%j with %j gets none', (text, options) => expect(noticesOf(text, options)).toBe(''));
});

test('any text in a quoted cell leaves the other cells alone', () => {
  const note = fc.string({ unit: fc.constantFrom(...'a1 ,;\t"#/\n\r') });
  const rows = fc.array(fc.tuple(note, fc.nat(99), note), { minLength: 1 });
  const quote = (text) => `"${text.replaceAll('"', '""')}"`;
  const property = fc.property(rows, fc.constantFrom(',', ';', '\t'), (table, delimiter) => {
    const lines = table.map(([a, page, b]) => [quote(a), page, quote(b), 'W']);
    const text = [['a', 'page', 'b', 'op'], ...lines].map((l) => l.join(delimiter)).join('\r\n');
    expect(read(text)).toBe(table.map(([, page]) => `${page}:w`).join(' '));
  });
  fc.assert(property, { seed: 4180, numRuns: 300 });
});

test('refuses an endless line without waiting for its end', () => {
  const reader = new TraceReader({ name: 't', sink: { reference() {} } });
  reader.write('1\n');
  expect(() => reader.write('1'.repeat(MAX_LINE_LENGTH + 1))).toThrow('t:2: this line is longer');
});
