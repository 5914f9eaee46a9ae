import { describe, expect, it } from 'vitest';
import { decodeText, detectEncoding, streamDecoder } from '../../src/support/text.js';

const TEXT = 'main: li $a0, 1 # café, 5 € “so”\r\n';
const utf16le = (text) => Buffer.from(text, 'utf16le');
const utf16be = (text) => utf16le(text).swap16();

const FILES = [
  ['utf-8', 'plain', Buffer.from(TEXT)],
  ['utf-8', 'marked', Buffer.from(`\ufeff${TEXT}`)],
  ['utf-16le', 'plain', utf16le(TEXT)],
  ['utf-16le', 'marked', utf16le(`\ufeff${TEXT}`)],
  ['utf-16be', 'plain', utf16be(TEXT)],
  ['utf-16be', 'marked', utf16be(`\ufeff${TEXT}`)],
  [
    'windows-1252',
    'plain',
    Buffer.from('main: li $a0, 1 # caf\xe9, 5 \x80 \x93so\x94\r\n', 'latin1'),
  ],
] as const;

describe.each(FILES)('%s, %s', (encoding, _, bytes) => {
  it('decodes whole', () => expect(decodeText(bytes)).toBe(TEXT));

  it('decodes a byte at a time', () => {
    expect(detectEncoding(bytes)).toBe(encoding);
    const decode = streamDecoder(encoding);
    expect([...bytes].map((byte) => decode(Uint8Array.of(byte))).join('') + decode()).toBe(TEXT);
  });
});

it('knows UTF-8 from a head that ends inside a character', () => {
  expect(detectEncoding(Buffer.from('5 €').subarray(0, 4))).toBe('utf-8');
});

it('takes a whole file that ends that way for Windows-1252', () => {
  expect(decodeText(Uint8Array.of(0x63, 0x61, 0x66, 0xe9))).toBe('café');
});

it('decodes an empty file', () => expect(decodeText(new Uint8Array())).toBe(''));
