/** Loads and stores, with their unaligned and double-word kin. */
import { INTEGER_CORE } from '../../isa/instructions.js';
import { Reg } from '../../isa/registers.js';
import { Mistake } from '../diagnostics.js';
import type { Address, Emitter } from './emitter.js';
import { form, type Form } from './forms.js';

const { at, ra } = Reg;

function accessForm(
  mnemonic: string,
  expand: (out: Emitter, rt: number, address: Address) => void,
): Form {
  return form(mnemonic, ['rt', 'address'], expand);
}

function unalignedHalf(mnemonic: string, loadHigh: string): Form {
  return accessForm(mnemonic, (out, rt, address) => {
    const [offset, base] = out.nearby(address, 1, rt);
    out.access(loadHigh, rt, offset + 1, base);
    out.access('lbu', at, offset, base);
    out.emit('sll', [rt, rt], 8);
    out.emit('or', [rt, rt, at]);
  });
}

function unalignedWord(mnemonic: string, left: string, right: string): Form {
  return accessForm(mnemonic, (out, rt, address) => {
    const [offset, base] = out.nearby(address, 3, left === 'lwl' ? rt : undefined);
    out.access(left, rt, offset + 3, base);
    out.access(right, rt, offset, base);
  });
}

function doubleWord(mnemonic: string, word: string): Form {
  return accessForm(mnemonic, (out, rt, address) => {
    if (rt === ra) {
      throw new Mistake(
        address.offset.span,
        `${mnemonic} needs two registers, and $ra is the last`,
      );
    }
    const [offset, base] = out.nearby(address, 4, word === 'lw' ? rt : undefined);
    out.access(word, rt, offset, base);
    out.access(word, (rt & 31) + 1, offset + 4, base);
  });
}

export const MEMORY_FORMS: readonly Form[] = [
  ...INTEGER_CORE.filter(({ operands }) => operands.includes('memory')).map(({ mnemonic }) =>
    accessForm(mnemonic, (out, rt, address) => out.memory(mnemonic, rt, address)),
  ),
  form('la', ['rd', 'address'], (out, rd, address) => out.loadAddress(rd, address)),
  unalignedHalf('ulh', 'lb'),
  unalignedHalf('ulhu', 'lbu'),
  unalignedWord('ulw', 'lwl', 'lwr'),
  unalignedWord('usw', 'swl', 'swr'),
  doubleWord('ld', 'lw'),
  doubleWord('sd', 'sw'),
  accessForm('ush', (out, rt, address) => {
    const [offset, base] = out.nearby(address, 1);
    out.access('sb', rt, offset, base);
    if (base !== at) {
      out.emit('srl', [at, rt], 8);
      out.access('sb', at, offset + 1, base);
      return;
    }
    // $at holds the address, so shift rt itself and then restore it from the byte just stored.
    out.emit('srl', [rt, rt], 8);
    out.access('sb', rt, 1, at);
    out.access('lbu', at, 0, at);
    out.emit('sll', [rt, rt], 8);
    out.emit('or', [rt, rt, at]);
  }),
];
