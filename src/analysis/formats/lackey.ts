import { formatSize } from '../../support/format.js';
import { AddressMapper, parseAccess, parseSize } from './fields.js';
import { BadLine, quoted, type TraceFormat } from './format.js';

/** Courses add a note to each line, such as `miss` or the address in binary. */
const ACCESS = /^([ILSM])\s+([\da-f]{1,16})\s*,\s*(\d+)(\s+[^\s,].*)?$/i;
/** Valgrind's own messages start with its process id; `SB` lines name superblocks. */
const MESSAGE = /^(?:(?:==|--|\*\*)[\d:. ]+(?:==|--|\*\*)|SB [\da-f]+$)/i;

/** The log of `valgrind --tool=lackey --trace-mem=yes`. */
export const lackey: TraceFormat = {
  name: 'lackey',
  recognises(sample) {
    const notes = sample.filter((line) => ACCESS.test(line)).map((line) => ACCESS.exec(line)?.[4]);
    const isPlain = notes.includes(undefined) || notes.length * 2 > sample.length;
    return isPlain || sample.some((line) => MESSAGE.test(line));
  },
  open(_sample, context) {
    const mapper = new AddressMapper(context, 16);
    return {
      description: `a lackey log, ${formatSize(mapper.pageSize)} pages`,
      addresses: mapper,
      read(line) {
        const fields = ACCESS.exec(line);
        if (fields) {
          mapper.access(fields[2], parseSize(fields[3]), parseAccess(fields[1]), 0);
        } else if (!MESSAGE.test(line)) {
          throw new BadLine(
            `${quoted(line)} is not a lackey line such as "L 04222cac,8"; ` +
              "valgrind's --log-file keeps the program's output out of the log",
          );
        }
      },
    };
  },
};
