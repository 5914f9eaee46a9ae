import type { OutputStream } from '../kernel/ground/host.js';

/** What each process has printed. */
export class Transcript {
  private readonly streams = new Map<string, { bytes: Uint8Array; length: number }>();

  add(pid: number, stream: OutputStream, piece: Uint8Array): void {
    const key = `${pid} ${stream}`;
    const kept = this.streams.get(key) ?? { bytes: new Uint8Array(0), length: 0 };
    this.streams.set(key, kept);
    const length = kept.length + piece.length;
    if (length > kept.bytes.length) {
      const larger = new Uint8Array(length * 2);
      larger.set(kept.bytes);
      kept.bytes = larger;
    }
    kept.bytes.set(piece, kept.length);
    kept.length = length;
  }

  text(pid: number, stream: OutputStream): string {
    const kept = this.streams.get(`${pid} ${stream}`);
    return kept
      ? new TextDecoder('utf-8', { ignoreBOM: true }).decode(kept.bytes.subarray(0, kept.length))
      : '';
  }
}
