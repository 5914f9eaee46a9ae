import FULL_HANDLER from '../../../handlers/full.s?raw';
import HANDLER_STARTER from '../../../handlers/starter.s?raw';
import POLICY_STARTER from '../../../plugins/policy.ts?raw';
import type { Role, WorkFile } from '../../debugger/workspace.js';

export interface Starter extends Pick<WorkFile, 'name' | 'text'> {
  readonly role: Role;
  readonly summary: string;
}

/** The files that can be begun in the page. */
export const STARTERS = {
  source: {
    role: 'source',
    name: 'more.s',
    summary: 'Assembly that is linked with the rest. Share a label with .globl.',
    text: '        .text\n',
  },
  include: {
    role: 'include',
    name: 'common.inc',
    summary: 'Constants and macros, for an .include to read.',
    text: '',
  },
  policy: {
    role: 'policy',
    name: 'policy.ts',
    summary: 'A replacement policy of your own, in TypeScript or JavaScript.',
    text: POLICY_STARTER,
  },
  handler: {
    role: 'handler',
    name: 'handler.s',
    summary: 'A TLB handler in assembly that keeps both bits, to read, step through and change.',
    text: FULL_HANDLER,
  },
  unfinished: {
    role: 'handler',
    name: 'starter.s',
    summary: 'A TLB handler with the use and dirty bits left for you to do.',
    text: HANDLER_STARTER,
  },
} as const satisfies Record<string, Starter>;
