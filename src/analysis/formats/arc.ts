import { SPACES } from './cells.js';
import type { TraceFormat } from './format.js';
import { TableReader } from './table.js';

const ROW = /^\d+\s+[1-9]\d*\s+0\s+(\d+)$/;

/** The traces of Megiddo and Modha's ARC paper: first page, count, 0, and the request's number. */
export const arc: TraceFormat = {
  name: 'arc',
  recognises(sample) {
    const requests = sample.map((line) => Number(ROW.exec(line)?.[1]));
    return sample.length > 1 && requests.every((number, i) => number >= (requests[i - 1] ?? 0));
  },
  open(sample, context) {
    if (context.format === undefined) {
      context.notice({
        text: "each row was taken as a first page and a count of pages, as in the ARC paper's traces",
        advice: 'confirm it with --columns page,count,-,- or name other columns',
      });
    }
    const roles = ['page', 'count', undefined, undefined] as const;
    const layout = { kind: 'a table', delimiter: SPACES, roles, headerLines: 0, isGiven: true };
    return new TableReader(layout, sample, context);
  },
};
