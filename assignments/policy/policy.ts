/** Your answer goes here. As it stands it is FIFO: it evicts the page that has been in memory longest. */
import type { PolicyDefinition } from 'pagewalk';

const policy: PolicyDefinition = {
  name: 'mine',

  // `frames` has count, evictable(frame), used(frame), clearUsed(frame), dirty(frame) and random(bound).
  create(frames) {
    const arrival = new Float64Array(frames.count);
    let arrivals = 0;

    return {
      // A page has come into this frame.
      loaded(frame) {
        arrival[frame] = arrivals++;
      },

      // Memory is full. Return a frame that is evictable; there is always one.
      victim() {
        let oldest = -1;
        for (let frame = 0; frame < frames.count; frame++)
          if (frames.evictable(frame) && (oldest < 0 || arrival[frame] < arrival[oldest]))
            oldest = frame;
        return oldest;
      },
    };
  },
};

export default policy;
