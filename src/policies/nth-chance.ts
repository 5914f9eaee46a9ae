import { HandPolicy } from './hand.js';
import type { PagedFrames, PolicyState } from './policy.js';

/**
 * A clock that evicts a page once the hand has found it unused `chances` times in a row. A page that
 * is dirty by then has its write started, and stays until `dirtyChances`.
 */
export class NthChance extends HandPolicy<PagedFrames> {
  private readonly idleTurns: Int32Array;
  /** By frame: whether this spell of disuse has earned `dirtyChances`. */
  private readonly wasDirty: Uint8Array;

  constructor(
    frames: PagedFrames,
    private readonly chances: number,
    private readonly dirtyChances = chances,
  ) {
    super(frames);
    this.idleTurns = new Int32Array(frames.count);
    this.wasDirty = new Uint8Array(frames.count);
  }

  victim(): number {
    const { frames, chances, dirtyChances } = this;
    for (;;) {
      const frame = this.advance();
      if (!frames.evictable(frame)) continue;
      if (frames.used(frame)) {
        this.restart(frame);
        frames.clearUsed(frame);
        continue;
      }
      const turns = ++this.idleTurns[frame];
      if (turns < chances) continue;
      if (turns >= dirtyChances) return frame;
      if (frames.dirty(frame)) {
        this.wasDirty[frame] = 1;
        frames.clean(frame);
      }
      if (!this.wasDirty[frame]) return frame;
    }
  }

  override loaded(frame: number): void {
    super.loaded(frame);
    this.restart(frame);
  }

  state(): PolicyState {
    return { perFrame: { 'Chances used': (frame) => this.idleTurns[frame] } };
  }

  private restart(frame: number): void {
    this.idleTurns[frame] = this.wasDirty[frame] = 0;
  }
}
