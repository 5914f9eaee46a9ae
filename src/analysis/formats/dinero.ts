import { READ, WRITE } from '../trace/reference.js';
import { AddressMapper } from './fields.js';
import { BadLine, quoted, type TraceFormat } from './format.js';

const LINE = /^([0-5])\s+((?:0x)?[\da-f]{1,16})(?:\s.*)?$/i;
/** By label: read, write, fetch and other. Labels 4 and 5 flush a cache, and reference nothing. */
const FLAGS = [READ, WRITE, READ, READ];
/** An address that could be neither a small page number nor a page's name. */
const PLAINLY_ADDRESS = /^(?:0x\w{3,}|(?=.*[a-f])(?=.*\d)\w{4,}|\w{6,})$/i;

/** Dinero's din format: a label, a hexadecimal address, and anything after them. */
export const dinero: TraceFormat = {
  name: 'dinero',
  recognises(sample) {
    const lines = sample.map((line) => LINE.exec(line));
    const plain = lines.filter((f) => f && Number(f[1]) <= 2 && PLAINLY_ADDRESS.test(f[2]));
    const isHexadecimal = plain.some((fields) => /[a-fx]/i.test(fields?.[2] ?? ''));
    return isHexadecimal && plain.length * 2 > sample.length;
  },
  open(sample, context) {
    if (context.format === undefined) {
      context.notice({
        text: "the first field was taken as Dinero's label: 0 reads, 1 writes and 2 fetches",
        advice: 'if it is a process, add --columns pid,address',
        likely: sample.every((line) => line.split(/\s+/, 3).length === 2),
      });
    }
    const addresses = new AddressMapper(context, 16);
    return {
      description: `a Dinero trace with ${addresses.description}`,
      addresses,
      read(line) {
        const fields = LINE.exec(line);
        if (!fields) {
          throw new BadLine(
            `${quoted(line)} is not a Dinero line such as "2 40a1c0"; for another table, add --columns`,
          );
        }
        const flags = FLAGS.at(Number(fields[1]));
        if (flags !== undefined) addresses.access(fields[2], 1, flags, 0);
      },
    };
  },
};
