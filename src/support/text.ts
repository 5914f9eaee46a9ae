/** Text as people really save it. Nothing here refuses a file. */

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

/** How many of a file's first bytes are searched for the zeros of UTF-16. */
const SAMPLE_BYTES = 4096;

/** Windows-1252 from 0x80 to 0x9f. Some versions of Node's TextDecoder get these wrong. */
const WINDOWS_1252_EXTRAS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function markedEncoding(head: Uint8Array): Encoding | undefined {
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) return 'utf-8';
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  return undefined;
}

/** In UTF-16, each ASCII character has a zero byte, always on the same side. */
function unmarkedUtf16(head: Uint8Array): Encoding | undefined {
  const length = Math.min(head.length, SAMPLE_BYTES);
  const zeros = [0, 0];
  for (let i = 0; i < length; i++) if (head[i] === 0) zeros[i & 1]++;
  const [even, odd] = zeros;
  if (Math.max(even, odd) * 8 < length) return undefined;
  if (odd > even * 4) return 'utf-16le';
  if (even > odd * 4) return 'utf-16be';
  return undefined;
}

function isUtf8(bytes: Uint8Array, mayBeCutShort: boolean): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: mayBeCutShort });
    return true;
  } catch {
    return false;
  }
}

/** The encoding of a file that starts with `head`, which may end inside a character. */
export function detectEncoding(head: Uint8Array): Encoding {
  return (
    markedEncoding(head) ?? unmarkedUtf16(head) ?? (isUtf8(head, true) ? 'utf-8' : 'windows-1252')
  );
}

/**
 * A function that decodes a file piece by piece, dropping its byte order mark. Characters may be
 * split between pieces. Call it with no piece at the end of the file.
 */
export function streamDecoder(encoding: Encoding): (piece?: Uint8Array) => string {
  const decoder = new TextDecoder(encoding);
  const decode = (piece?: Uint8Array): string => decoder.decode(piece, { stream: !!piece });
  if (encoding !== 'windows-1252') return decode;
  return (piece) =>
    decode(piece).replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252_EXTRAS[c.charCodeAt(0) - 0x80]);
}

/** `legacy` is `bytes` as Windows-1252. If they are mostly UTF-8, only the stray bytes stay so. */
function mendMixed(bytes: Uint8Array, legacy: string): string {
  const decoder = new TextDecoder();
  let balance = 0;
  const mended = legacy.replace(/[^\0-\x7f]+/g, (run, at: number) => {
    const decoded = decoder.decode(bytes.subarray(at, at + run.length));
    const stray = decoded.includes('\ufffd');
    balance += stray ? -1 : 1;
    return stray ? run : decoded;
  });
  return balance >= 0 ? mended : legacy;
}

/** The encoding of a whole file: UTF-8 or UTF-16, with or without a mark, or else Windows-1252. */
export function encodingOf(bytes: Uint8Array): Encoding {
  return (
    markedEncoding(bytes) ??
    unmarkedUtf16(bytes) ??
    (isUtf8(bytes, false) ? 'utf-8' : 'windows-1252')
  );
}

/** The text of a whole file. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  const decode = streamDecoder(encoding);
  const text = decode(bytes) + decode();
  return encoding === 'windows-1252' ? mendMixed(bytes, text) : text;
}
