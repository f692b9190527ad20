import { type Subproblem, TreeSearch } from "../../../../../algorithms/tree-search/tree-search.js";
import { total } from "../../../../../collections/arrays.js";
import { flagged, flags, leastByKey } from "../../site-sets.js";
import { buildCore, type Core } from "../core.js";
import type { SitingIncumbent } from "../incumbent.js";
import { closed, type Decisions, free, opened } from "../selection.js";
import type { Dual } from "./dual.js";
import { CorePdhg, type PrimalDualPoint } from "./pdhg.js";

interface Node extends Decisions {
  readonly start: PrimalDualPoint;
}

const tuning = {
  /** Beyond this many bytes in waiting nodes, children share their parent's start. */
  mostNodeBytes: 3e8,
  /** A node takes batches of so many steps, for as long as each closes this share of what is left to prune it. */
  stepsPerBatch: 25,
  leastProgress: 0.1,
  /** The number of open sites is branched on if it is this near to a half. */
  countFraction: 0.35,
};

/** Lagrangean branch and bound on the sites that the root's reduced costs leave undecided. */
export class BranchAndBound {
  work = 0;
  /** The incumbent's cost when the tree was created. A better one would settle more at the root. */
  readonly createdAt: number;
  private readonly incumbent: SitingIncumbent;
  private readonly scale: Float64Array;
  private readonly root: Core;
  /** The root without what the current node rules out. */
  private readonly local: Core;
  private readonly tree: TreeSearch<Node>;

  constructor(incumbent: SitingIncumbent, dual: Dual) {
    const { costs, run } = incumbent;
    const { fixed } = dual.decisions;
    const sites = Int32Array.from(flagged(fixed.map((state) => state - closed)));
    this.incumbent = incumbent;
    this.createdAt = incumbent.cost;
    this.scale = dual.scale;
    this.root = buildCore(costs, sites, treeReach(incumbent, dual));
    const { starts, members, costs: prices, reach } = this.root;
    this.local = {
      ...this.root,
      starts: starts.slice(),
      members: members.slice(),
      costs: prices.slice(),
      reach: reach.slice(),
    };
    this.tree = new TreeSearch<Node>(run, {
      ...dual.decisions,
      fixed: Int8Array.from(sites, (site) => fixed[site]),
      start: { ...dual.point, shares: Float64Array.from(sites, (site) => dual.point.shares[site]) },
    });
  }

  get nodes(): number {
    return this.tree.nodes;
  }

  /** Expands nodes while `proceed` allows. */
  async search(proceed: () => boolean): Promise<void> {
    await this.tree.search((node) => this.expand(node), proceed);
  }

  private expand(node: Node): Subproblem<Node>[] {
    const { incumbent } = this;
    const fixed = node.fixed.slice();
    const pdhg = this.relax({ ...node, fixed });
    const { bound, selection, shares } = pdhg;
    if (incumbent.prunes(bound)) return [];

    selection.pick(pdhg.bestScores);
    const penalties = selection.penalties();
    this.offer(selection.picked);
    selection.fix(penalties, (penalty) => incumbent.prunes(bound + penalty));
    const pivot = choosePivot(fixed, shares);
    // With every site fixed, the only solution left is the one just offered.
    if (pivot < 0) return [];
    const count = total(shares);
    this.offer(
      flags(
        fixed.length,
        leastByKey(
          shares.map((share) => -share),
          Math.round(count),
        ),
      ),
    );

    const crowded = this.tree.open * (4 * this.scale.length + 5 * fixed.length) > tuning.mostNodeBytes;
    const start = crowded ? node.start : compact(pdhg);
    const child = { ...node, fixed, start };
    // Where the number of sites is free and clearly fractional, splitting on it moves the bound most.
    const below = Math.floor(count);
    if (Math.abs(count - below - 0.5) < tuning.countFraction && below >= node.fewest && below < node.most) {
      return [
        { node: { ...child, most: below }, bound },
        { node: { ...child, fewest: below + 1 }, bound },
      ];
    }
    return [opened, closed].map((side) => ({
      node: { ...child, fixed: fixed.with(pivot, side) },
      bound: bound + ((side === opened) === (selection.picked[pivot] === 1) ? 0 : penalties[pivot]),
    }));
  }

  /** Raises a node's bound for as long as each batch closes a fair part of what is left to prune it. */
  private relax(node: Node): CorePdhg {
    const { incumbent } = this;
    this.restrict(node.fixed);
    const pdhg = new CorePdhg(this.local, node, this.scale, node.start);
    for (let batch = 1; !incumbent.prunes(pdhg.bound) && !incumbent.run.stopped; batch++) {
      const before = pdhg.bound;
      pdhg.advance(tuning.stepsPerBatch);
      if (batch >= 2 && pdhg.bound - before <= tuning.leastProgress * (incumbent.cutoff - pdhg.bound)) break;
    }
    this.work += pdhg.work;
    return pdhg;
  }

  /** Drops the closed sites from every list, and ends it at the first site that is open for sure. */
  private restrict(fixed: Int8Array): void {
    const { starts, members, costs, reach } = this.root;
    const { local } = this;
    let end = 0;
    for (let client = 0; client < reach.length; client++) {
      let k = starts[client];
      for (const last = starts[client + 1]; k < last && fixed[members[k]] !== opened; k++) {
        local.members[end] = members[k];
        local.costs[end] = costs[k];
        // Only a free site, which is 0, keeps its slot; a closed one is −1.
        end += 1 + fixed[members[k]];
      }
      local.reach[client] = k < starts[client + 1] ? costs[k] : reach[client];
      local.starts[client + 1] = end;
    }
    this.work += 2 * starts[reach.length];
  }

  /** Offers a set of sites, unless even the core's optimistic costs show that it is no better. */
  private offer(isOpen: Uint8Array): void {
    const { starts, members, costs, reach, openingCosts } = this.local;
    const open = flagged(isOpen);
    const { fewest, most, required } = this.incumbent.costs;
    if (open.length < fewest || open.length > most) return;
    if (this.root.sites.some((site, place) => required[site] > isOpen[place])) return;
    let cost = total(open.map((site) => openingCosts[site]));
    for (let client = 0; client < reach.length; client++) {
      let k = starts[client];
      while (k < starts[client + 1] && !isOpen[members[k]]) k++;
      cost += k < starts[client + 1] ? costs[k] : reach[client];
    }
    if (cost < this.incumbent.cost) this.incumbent.offer(open.map((site) => this.root.sites[site]));
  }
}

/** A client that pays more than its multiplier plus the gap would lift the bound past the incumbent. */
export function treeReach({ cutoff }: SitingIncumbent, { bestMultipliers, bound }: Dual): Float64Array {
  return bestMultipliers.map((multiplier) => multiplier + cutoff - bound);
}

/** The free site whose share is most in doubt, or −1. */
function choosePivot(fixed: Int8Array, shares: Float64Array): number {
  let pivot = -1;
  for (let site = 0; site < fixed.length; site++) {
    if (fixed[site] !== free) continue;
    if (pivot < 0 || Math.abs(shares[site] - 0.5) < Math.abs(shares[pivot] - 0.5)) pivot = site;
  }
  return pivot;
}

function compact({ multipliers, shares, balance }: CorePdhg): PrimalDualPoint {
  return { multipliers: new Float32Array(multipliers), shares: new Float32Array(shares), balance };
}
