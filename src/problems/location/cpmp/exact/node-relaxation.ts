import type { Subproblem } from "../../../../algorithms/tree-search/tree-search.js";
import { integralityTolerance } from "../../../../runtime/tolerances.js";
import type { Basis } from "../../../../solvers/solver.js";
import { fraction, type Share, siteShares } from "../cluster.js";
import { leastImprovement } from "../instance.js";
import type { Decision } from "./branching.js";
import { type MasterSolution, type MasterState, PartitioningMaster } from "./master.js";
import type { Priced, PricingRequest } from "./pricing.js";
import { firstEffort } from "./pricing.js";
import { Restrictions } from "./restrictions.js";
import { atMost, type Row } from "./rows.js";
import type { SearchContext } from "./search-context.js";

const tuning = {
  /** A client's dual may stray by this many mean duals, divided by the size of a cluster. A box that binds grows. */
  boxWidth: 0.2,
  boxGrowth: 3,
  /** Column generation ends once the master's value and the bound differ by this part of the node's gap... */
  nearness: 0.05,
  /** ...provided that some value is at least this far from a whole number. */
  clearFraction: 0.01,
  /** Without a good solution, the gap is taken to be this share of the sum of the duals. */
  guessedGap: 0.02,
  columnsPerSite: 3,
  /** The columns that a round adds, that a thinning leaves, and that call for one. `extra` serves tiny instances. */
  added: { perClient: 1, extra: 20 },
  kept: { perClient: 6, extra: 100 },
  crowded: { perClient: 12, extra: 500 },
  /** A site's pricing steps are multiplied by this for as long as an incomplete search finds nothing. */
  effortGrowth: 8,
  /** A reduced cost counts as negative below this share of a cluster's cost, which is at least `leastCost` mean duals. */
  reducedCost: { tolerance: 1e-8, leastCost: 1e-3 },
};

/** A node of the tree, as plain data. */
export interface ProofNode {
  readonly state: MasterState;
  readonly restrictions: Pick<Restrictions, "closed" | "pairs">;
  /** The decisions that are not yet part of the state and the restrictions. */
  readonly decisions: readonly Decision[];
  /** A dive looks for a solution in a part of the problem that other nodes cover as well. */
  readonly role: "root" | "branch" | "dive";
  /** For a node that was paused: the master's value after each round of cuts, and how far its box had widened. */
  readonly progress?: { readonly values: readonly number[]; readonly widening: number };
}

/** The linear relaxation of one node over all of its clusters. */
export class NodeRelaxation {
  readonly master: PartitioningMaster;
  readonly role: ProofNode["role"];
  /** The usual width of the box around the duals. */
  readonly width: number;
  restrictions: Restrictions;
  /** Always a Lagrangean bound, so it never rests on the solver's tolerances or on convergence. */
  bound: number;
  /** The steps that the last round of pricing took for each site. */
  pricingSteps = 0;
  /** The master's value after each round of cuts. */
  readonly values: number[];
  private widening: number;
  private readonly context: SearchContext;

  constructor(context: SearchContext, { node, bound }: Subproblem<ProofNode>) {
    const { instance } = context;
    this.context = context;
    this.bound = bound;
    this.role = node.role;
    this.values = [...(node.progress?.values ?? [])];
    this.widening = node.progress?.widening ?? 1;
    const { closed, pairs } = node.restrictions;
    const paired = node.decisions.filter((decision) => "together" in decision);
    this.restrictions = new Restrictions(instance.space.clientCount, closed, [...pairs, ...paired]);
    this.width = (tuning.boxWidth * context.scale * instance.p) / instance.space.clientCount;
    this.master = new PartitioningMaster(context.solver, instance, node.state);
    for (const decision of node.decisions) {
      if ("together" in decision) continue;
      if (decision.least === 0) this.close((site) => decision.sites.includes(site));
      else this.master.addRows([decision]);
    }
    this.master.forbidUnless((cluster) => this.restrictions.allows(cluster));
  }

  /** How much the bound has to rise for the node to be pruned, or a guess while there is no good solution. */
  get gap(): number {
    const { run, scale, instance } = this.context;
    const open = run.objective - leastImprovement(run) - this.bound;
    return Math.min(open, tuning.guessedGap * scale * instance.space.clientCount);
  }

  /** Generates columns until the master is as good as optimal. Returns nothing if the node is pruned or paused. */
  converge(): MasterSolution | undefined {
    const { master, context } = this;
    const { clientCount } = context.instance.space;
    let best = -Infinity;
    for (let round = 0; ; round++) {
      master.setBox(this.widening * this.width);
      const solution = this.solve(round === 0 ? "dual" : "primal");
      if (!solution) return undefined;
      const { priced, added } = this.improve(solution);
      this.raise(priced.bound);
      if (context.run.prunes(this.bound)) return undefined;

      const near = solution.objective - priced.bound <= tuning.nearness * this.gap;
      const fractional = solution.shares.some(({ value }) => fraction(value) > tuning.clearFraction);
      const exhausted = added.length === 0 && priced.complete;
      if (priced.bound > best || near || exhausted) master.centre = solution.duals.slice(0, clientCount + 1);
      best = Math.max(best, priced.bound);
      const overused = overusedSites(solution.shares);
      if (!solution.boxed && overused.length === 0 && (exhausted || (near && fractional))) {
        this.widening = 1;
        return solution;
      }
      if (overused.length === 0 && solution.boxed && (exhausted || near)) this.widening *= tuning.boxGrowth;
      if (context.budget.paused) return undefined;
      if (master.clusters.length > tuning.crowded.perClient * clientCount + tuning.crowded.extra)
        this.thin(solution);
      master.addClusters(added);
      master.addRows(overused);
    }
  }

  /** Solves the master as it is. Returns nothing if work is paused. */
  solve(algorithm: "primal" | "dual"): MasterSolution | undefined {
    const { master, context } = this;
    const solution = master.solve(algorithm, context.budget.limits());
    if (master.failure) context.budget.fail(master.failure);
    return solution;
  }

  price(
    { duals }: MasterSolution,
    {
      cutoff,
      perSite,
      most,
      effort = firstEffort,
    }: Pick<PricingRequest, "cutoff" | "perSite" | "most"> & { effort?: number },
  ): Priced {
    const { restrictions, master } = this;
    return this.context.pricing.price({
      duals,
      rows: master.rows,
      restrictions,
      cutoff,
      perSite,
      most,
      effort,
    });
  }

  /** Drops slack cuts, and all but this many clusters for each client. */
  thin(solution: MasterSolution, perClient = tuning.kept.perClient): void {
    const count = perClient * this.context.instance.space.clientCount + tuning.kept.extra;
    const cutoff = Math.min(solution.reducedCosts.toSorted()[count] ?? Infinity, this.gap);
    this.master.thin(solution, this.restrictions, cutoff);
  }

  close(test: (site: number) => boolean): void {
    const closed = this.restrictions.closed.map((was, site) => (was || test(site) ? 1 : 0));
    this.restrictions = this.restrictions.withClosed(closed);
  }

  /** The node as it stands, or under more decisions. */
  snapshot(
    basis: Basis | undefined,
    role = this.role,
    decisions: readonly Decision[] = [],
  ): Subproblem<ProofNode> {
    const { clusters, rows, centre } = this.master;
    const { closed, pairs } = this.restrictions;
    const node = {
      state: { clusters, rows, centre, basis },
      restrictions: { closed, pairs },
      decisions,
      role,
    };
    return { node, bound: this.bound };
  }

  /** The node, to be taken up where it was interrupted. */
  pause(): Subproblem<ProofNode> {
    const { node, bound } = this.snapshot(this.master.basis);
    return { node: { ...node, progress: { values: this.values, widening: this.widening } }, bound };
  }

  /** Searches ever harder until it finds clusters that the master lacks, or knows that there are none. */
  private improve(solution: MasterSolution): { priced: Priced; added: Priced["clusters"] } {
    const { instance, scale } = this.context;
    const { tolerance, leastCost } = tuning.reducedCost;
    const cutoff = -tolerance * (Math.abs(solution.objective) / instance.p + leastCost * scale);
    const most = tuning.added.perClient * instance.space.clientCount + tuning.added.extra;
    for (let effort = firstEffort; ; effort *= tuning.effortGrowth) {
      const priced = this.price(solution, { cutoff, perSite: tuning.columnsPerSite, most, effort });
      const added = priced.clusters.filter((cluster) => !this.master.has(cluster));
      this.pricingSteps = priced.steps / instance.space.siteCount;
      if (added.length > 0 || priced.complete || this.context.budget.paused) return { priced, added };
    }
  }

  private raise(bound: number): void {
    const { run, upperBound } = this.context;
    this.bound = Math.max(this.bound, run.best ? bound : upperBound.lift(bound));
    if (this.role === "root") run.tighten(Math.min(this.bound, run.objective));
  }
}

/** Rows for the sites that are opened more than once, which self-service rules out by itself. */
function overusedSites(shares: readonly Share[]): Row[] {
  const overused = [...siteShares(shares)].filter(([, value]) => value > 1 + integralityTolerance);
  return overused.map(([site]) => atMost(Int32Array.of(site), 1, true));
}
