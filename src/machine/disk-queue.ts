import TinyQueue from 'tinyqueue';

interface Queued<Request> {
  readonly request: Request;
  /** Where the head must be to serve it, and when it came. */
  readonly block: number;
  readonly arrival: number;
}

function byPlace<Request>(a: Queued<Request>, b: Queued<Request>): number {
  return a.block - b.block || a.arrival - b.arrival;
}

/**
 * The requests that wait for the disk, in the order of a head that sweeps towards higher blocks and
 * then starts again. If every block is given as 0, and the head too, that is the order of arrival.
 */
export class DiskQueue<Request> {
  private thisSweep = new TinyQueue<Queued<Request>>([], byPlace);
  private nextSweep = new TinyQueue<Queued<Request>>([], byPlace);
  private arrivals = 0;

  get length(): number {
    return this.thisSweep.length + this.nextSweep.length;
  }

  inOrderOfArrival(): Request[] {
    const all = [...this.thisSweep.data, ...this.nextSweep.data];
    return all.sort((a, b) => a.arrival - b.arrival).map(({ request }) => request);
  }

  add(request: Request, block: number): void {
    this.thisSweep.push({ request, block, arrival: this.arrivals++ });
  }

  /** The request that the head reaches first. */
  take(head: number): Request | undefined {
    for (let next; (next = this.thisSweep.pop());) {
      if (next.block >= head) return next.request;
      this.nextSweep.push(next);
    }
    [this.thisSweep, this.nextSweep] = [this.nextSweep, this.thisSweep];
    return this.thisSweep.pop()?.request;
  }
}
