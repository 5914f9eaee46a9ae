/** The framing of GDB's remote protocol. Its text has one character for each byte. */
import { PagewalkError } from '../../support/errors.js';
import { formatCount } from '../../support/format.js';

/** Of a packet's body. */
export const LONGEST_PACKET = 0x4000;

export type Message =
  | { readonly kind: 'packet'; readonly body: string }
  /** `damaged` has a wrong checksum, and `resend` says that our last packet had. */
  | { readonly kind: 'interrupt' | 'damaged' | 'resend' };

export function hexByte(byte: number): string {
  return (byte & 0xff).toString(16).padStart(2, '0');
}

export function hexOfText(text: string): string {
  return Array.from(new TextEncoder().encode(text), hexByte).join('');
}

export function textOfHex(digits: string): string {
  const pairs = digits.match(/../g) ?? [];
  return new TextDecoder().decode(Uint8Array.from(pairs, (pair) => parseInt(pair, 16)));
}

/** Raw bytes, with those that the framing uses escaped. */
export function escaped(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes).replace(
    /[#$*}]/g,
    (special) => `}${String.fromCharCode(special.charCodeAt(0) ^ 0x20)}`,
  );
}

function checksum(body: string): string {
  return hexByte([...body].reduce((sum, character) => sum + character.charCodeAt(0), 0));
}

export function framed(body: string): string {
  return `$${body}#${checksum(body)}`;
}

/** Cuts a stream into messages, however it arrives. */
export class PacketReader {
  private rest = '';

  /** Throws a `PagewalkError` if the stream is not this protocol. */
  *read(piece: string): Generator<Message> {
    this.rest += piece;
    while (this.rest !== '') {
      const [first] = this.rest;
      if (first !== '$') {
        if (!'+-\x03\r\n'.includes(first))
          throw new PagewalkError('data', "what connected does not speak GDB's remote protocol");
        this.rest = this.rest.slice(1);
        if (first === '-') yield { kind: 'resend' };
        if (first === '\x03') yield { kind: 'interrupt' };
        continue;
      }
      const end = this.rest.indexOf('#');
      if ((end < 0 ? this.rest.length : end) - 1 > LONGEST_PACKET) {
        const most = formatCount(LONGEST_PACKET);
        throw new PagewalkError('data', `GDB sent a packet of more than ${most} bytes`);
      }
      if (end < 0 || this.rest.length < end + 3) return;
      const body = this.rest.slice(1, end);
      const isWhole = this.rest.slice(end + 1, end + 3).toLowerCase() === checksum(body);
      this.rest = this.rest.slice(end + 3);
      yield isWhole ? { kind: 'packet', body } : { kind: 'damaged' };
    }
  }
}
