import { indices } from "./arrays.js";

/** Disjoint sets of the integers below `count`, with path halving. */
export class UnionFind {
  private readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = indices(count);
  }

  /** The member that stands for the set of `member`. */
  find(member: number): number {
    const { parents } = this;
    let at = member;
    for (; parents[at] !== at; at = parents[at]) parents[at] = parents[parents[at]];
    return at;
  }

  /** Joins two sets under the representative of the first. Returns whether they were apart. */
  union(first: number, second: number): boolean {
    const kept = this.find(first);
    const joined = this.find(second);
    this.parents[joined] = kept;
    return kept !== joined;
  }
}
