import type { Region } from './region.js';
import type { Mapping, Page } from './page.js';

/** What a lock keeps a frame for: a page, or the copy that a private mapping may come to need. */
export type Claim = Page | Mapping;

function claimOf(mapping: Mapping, region: Region): Claim {
  return region.writable && !region.shared ? mapping : mapping.page;
}

/** The pages that `mlock` keeps in memory. Any number of locks on one shared page take one frame. */
export class Locks {
  private readonly claims = new Map<Claim, number>();

  /** `most` leaves enough frames unlocked for any one instruction. */
  constructor(readonly most: number) {}

  get frames(): number {
    return this.claims.size;
  }

  /** Locks all of the mappings, or none if they would take too many frames. */
  lock(wanted: readonly (readonly [Mapping, Region])[]): boolean {
    const before = wanted.map(([mapping]) => mapping.claim);
    for (const [mapping, region] of wanted) this.set(mapping, claimOf(mapping, region));
    if (this.frames <= this.most) return true;
    wanted.forEach(([mapping], index) => this.set(mapping, before[index]));
    return false;
  }

  unlock(mapping: Mapping): void {
    this.set(mapping, undefined);
  }

  private set(mapping: Mapping, claim: Claim | undefined): void {
    if (mapping.claim) this.count(mapping, mapping.claim, -1);
    if (claim) this.count(mapping, claim, 1);
    mapping.claim = claim;
  }

  private count({ page }: Mapping, claim: Claim, change: number): void {
    const count = (this.claims.get(claim) ?? 0) + change;
    if (count > 0) this.claims.set(claim, count);
    else this.claims.delete(claim);
    page.locks += change;
  }
}
