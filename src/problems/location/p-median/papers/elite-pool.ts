import type { Random } from "../../../../runtime/random.js";
import { drawWeighted } from "./construction.js";

/** Open sites in rising order, and their cost. */
export interface Member {
  readonly sites: readonly number[];
  readonly cost: number;
}

/** Between two local optima that are closer than this, no path holds a better solution. */
const leastDistance = 4;

/** The sites of the first that the second lacks. */
export function difference(first: readonly number[], second: readonly number[]): number[] {
  const held = new Set(second);
  return first.filter((site) => !held.has(site));
}

/** Good solutions that are unlike each other (Resende and Werneck 2003). */
export class ElitePool {
  readonly members: Member[] = [];
  private readonly capacity: number;

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  add(candidate: Member): void {
    const { members } = this;
    const distances = this.distancesTo(candidate);
    let replaced = -1;
    for (const [k, { cost }] of members.entries()) {
      if (cost < candidate.cost && distances[k] < leastDistance) return;
      if (cost >= candidate.cost && (replaced < 0 || distances[k] < distances[replaced])) replaced = k;
    }
    if (members.length < this.capacity && distances.every((distance) => distance >= leastDistance)) {
      members.push(candidate);
    } else if (replaced >= 0) members[replaced] = candidate;
  }

  /** A member, drawn in proportion to its distance from a solution. */
  partnerFor(solution: Member, random: Random): Member | undefined {
    return this.members[drawWeighted(this.distancesTo(solution), random)];
  }

  private distancesTo({ sites }: Member): number[] {
    return this.members.map((member) => difference(member.sites, sites).length);
  }
}
