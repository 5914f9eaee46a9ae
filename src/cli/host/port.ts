import { InvalidArgumentError } from 'commander';

/** Every server listens here, so that only this computer can reach it. */
export const LOOPBACK = '127.0.0.1';

export function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('Write a number up to 65535, or 0 for any free port.');
}
