import { invariant } from '../../support/errors.js';
import { Hook } from '../ground/hook.js';
import { Frame, type FrameSet, type FrameState, type Page } from './page.js';

/** What every frame holds. */
export class CoreMap {
  /** The paged frames that have ever been used; they fill in order from 0. */
  readonly frames: Frame[] = [];
  /** A page has left memory. */
  readonly onVacate = new Hook<Page>();
  /** How many times a page has come into memory for the first time, and how many times again. */
  firstArrivals = 0;
  returns = 0;
  private readonly pinned: Frame[] = [];
  private readonly freed: Frame[] = [];
  private pagesNumbered = 0;

  /** `size` is the number of paged frames. Those of pinned code follow them. */
  constructor(
    readonly size: number,
    private readonly bits: Uint8Array,
  ) {}

  get freeCount(): number {
    return this.size - this.frames.length + this.freed.length;
  }

  frame(number: number): Frame {
    return number < this.size ? this.frames[number] : this.pinned[number - this.size];
  }

  /** A number that stays a page's own, resident or not. */
  idOf(page: Page): number {
    if (page.id < 0) page.id = this.pagesNumbered++;
    return page.id;
  }

  /** Reserves a frame that holds nothing. */
  takeFree(): Frame | undefined {
    let frame = this.freed.pop();
    if (!frame && this.frames.length < this.size) {
      frame = new Frame(this.frames.length, this.bits);
      this.frames.push(frame);
    }
    if (frame) this.vacate(frame);
    return frame;
  }

  /** Gives a page a frame of its own for good, outside the paged ones. */
  pin(page: Page): Frame {
    const frame = new Frame(this.size + this.pinned.length, this.bits);
    this.pinned.push(frame);
    this.occupy(frame, page, 'pinned');
    frame.used = true;
    return frame;
  }

  occupy(frame: Frame, page: Page, state: FrameState): void {
    invariant(!frame.page && !page.frame, 'a frame holds one page');
    if (page.wasResident) this.returns++;
    else this.firstArrivals++;
    page.wasResident = true;
    frame.page = page;
    frame.state = state;
    page.frame = frame;
  }

  /** Takes a frame off its list, with its page still in it, and puts it on `set` if that is given. */
  move(frame: Frame, state: FrameState, set?: FrameSet): void {
    const left = frame.set;
    frame.set = undefined;
    left?.remove(frame);
    frame.state = state;
    frame.set = set;
    set?.add(frame);
  }

  /** Parts a frame from its page, and leaves it reserved. */
  vacate(frame: Frame): void {
    const { page } = frame;
    frame.formerly = frame.state;
    this.move(frame, 'reserved');
    frame.page = undefined;
    frame.used = frame.dirty = frame.sampled = false;
    if (!page) return;
    page.frame = undefined;
    this.onVacate.call(page);
  }

  free(frame: Frame): void {
    invariant(frame.state !== 'free' && frame.state !== 'pinned', 'a paged frame is freed once');
    this.vacate(frame);
    frame.state = 'free';
    this.freed.push(frame);
  }
}
