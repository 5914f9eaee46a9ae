import type { Process } from '../records/process.js';
import { type PolicyParts, ReplacementSet } from '../services/replacement-set.js';

export interface Holder {
  readonly process: Process;
  readonly set: ReplacementSet;
}

/** Whether a process has a claim to frames. Those of any other are the first to go. */
export function competes({ state }: Process): boolean {
  return state !== 'ended' && state !== 'suspended';
}

/** A set of frames and a policy for each process. A shared page belongs to whoever brought it in. */
export abstract class OwnSets {
  /** By pid. A process that has ended stays until its frames have gone. */
  protected holders: Holder[] = [];
  private readonly owned = new WeakMap<Process, ReplacementSet>();

  constructor(private readonly policyParts: PolicyParts) {}

  sets(): readonly ReplacementSet[] {
    return this.holders.map(({ set }) => set);
  }

  setOf(process: Process): ReplacementSet {
    let set = this.owned.get(process);
    if (!set) {
      set = new ReplacementSet(this.policyParts, () => this.capacityOf(process));
      this.owned.set(process, set);
      this.holders = [...this.holders.filter((holder) => this.stays(holder)), { process, set }];
    }
    return set;
  }

  /** How many frames its policy should plan for. */
  protected abstract capacityOf(process: Process): number;

  private stays({ process, set }: Holder): boolean {
    if (process.state !== 'ended' || set.members.length + set.arriving > 0) return true;
    this.owned.delete(process);
    return false;
  }
}
