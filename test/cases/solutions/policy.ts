/** Counts the evictions that a page has sat unused through, and draws lots among the idle, clean first. */
const IDLE = 6;
const IDLE_IF_DIRTY = 40;

export default {
  name: 'idle-lottery',
  create(frames) {
    const idle = new Uint32Array(frames.count);
    return {
      loaded(frame) {
        idle[frame] = 0;
      },
      victim() {
        const all = [...idle.keys()].filter((frame) => frames.evictable(frame));
        for (const frame of all) {
          idle[frame] = frames.used(frame) ? 0 : idle[frame] + 1;
          frames.clearUsed(frame);
        }
        const score = (frame) => idle[frame] / (frames.dirty(frame) ? IDLE_IF_DIRTY : IDLE);
        const ripe = all.filter((frame) => score(frame) >= 1);
        if (ripe.length > 0) return ripe[frames.random(ripe.length)];
        return all.reduce((best, frame) => (score(frame) > score(best) ? frame : best));
      },
    };
  },
};
