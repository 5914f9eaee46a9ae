/**
 * A replacement policy to start from. Copy it, change it, and run it with no build step:
 *
 *   pagewalk run hot-cold.s --frames 24 --policy ./policy.ts
 *
 * This one is clock with a bias: a dirty page costs a write to evict, so the hand spares it once
 * more than it spares a clean one.
 */
import type { PolicyDefinition } from 'pagewalk';

const policy: PolicyDefinition = {
  name: 'spare-dirty',

  // Called once for each set of frames: once in all, or once a process under local allocation.
  // `frames` is all that a policy can see: count, evictable, used, dirty, clearUsed and random.
  // docs/plugins.md has the rest: pages' identities, time, cleaning, parameters and showing state.
  create(frames) {
    const spared = new Uint8Array(frames.count);
    let hand = 0;

    return {
      // Optional. With it, reports count the hand's turns and --explain shows its moves.
      get hand() {
        return hand;
      },

      // Optional, as are freed(frame), tick() for a timer, and referenced(frame) for a yardstick.
      loaded(frame) {
        spared[frame] = 0;
      },

      // Must return a frame that is evictable. There is always one.
      victim() {
        for (;;) {
          const frame = hand;
          hand = (hand + 1) % frames.count;
          if (!frames.evictable(frame)) continue;
          if (frames.used(frame)) {
            frames.clearUsed(frame);
            spared[frame] = 0;
          } else if (frames.dirty(frame) && !spared[frame]) {
            spared[frame] = 1;
          } else {
            return frame;
          }
        }
      },
    };
  },
};

export default policy;
