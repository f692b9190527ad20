import type { Subproblem } from "../../../../algorithms/tree-search/tree-search.js";
import { fractionality } from "../../../../runtime/tolerances.js";
import { type Share, siteShares } from "../cluster.js";
import { leastImprovement } from "../instance.js";
import { usualDualStep } from "./augmented-lagrangean.js";
import type { Decision } from "./branching.js";
import { type MasterSolution, PartitioningMaster } from "./master.js";
import type { Priced, PricingRequest } from "./pricing.js";
import type { ProofNode } from "./proof-node.js";
import { Restrictions } from "./restrictions.js";
import { roundShares } from "./rounding.js";
import { atMost, impliesCount, type Row } from "./rows.js";
import type { SearchContext } from "./search-context.js";

const tuning = {
  /** The cycles of the master's solver between two rounds of pricing. */
  cycles: 16,
  /** Column generation ends once the master's value and the bound differ by this part of the node's gap... */
  nearness: 0.2,
  /** ...no row is violated by more than this, and some value is this many times the noise from a whole number. */
  mostInfeasibility: 0.08,
  clearFraction: 3,
  /** Each so many rounds, the nearness grows by its own size. */
  patience: 8,
  /** A gap counts as at least this share of the root's, since small errors take many more rounds than large ones. */
  leastGap: 0.15,
  /** A dive gives up after this many rounds if the master holds nothing better. */
  divePatience: 3,
  /**
   * After this many rounds a dive gives up, and any other node takes the first fractional solution. If it has none, it
   * pauses after each so many, so that an iteration limit and the other threads get their turn.
   */
  mostRounds: 300,
  /** After each so many rounds, the iterates may be circling, and the dual step is halved, down to the least. */
  stall: 25,
  leastDualStep: 0.03,
  /** From this round on, the penalty grows by this in each round in which the node seems to have no solution. */
  infeasible: { rounds: 4, growth: 2 },
  /** Without a good solution, the gap is taken to be this share of the sum of the duals. */
  guessedGap: 0.02,
  columnsPerSite: 3,
  /** Clusters whose reduced cost is below this multiple of the penalty are added ahead of need. */
  nearMiss: 0.1,
  /** The columns that a round adds, that a thinning leaves, and that call for one. `extra` serves tiny instances. */
  added: { perClient: 1, extra: 20 },
  kept: { perClient: 2.5, extra: 100 },
  crowded: { perClient: 5, extra: 400 },
  /** A cut whose dual is below this multiple of the penalty is dropped. */
  leastCutDual: 0.005,
  /** Steps of pricing for each site beyond which subset-row cuts are taken back. */
  mostPricingSteps: 4000,
};

/** The linear relaxation of one node over all of its clusters. */
export class NodeRelaxation {
  readonly master: PartitioningMaster;
  readonly role: ProofNode["role"];
  restrictions: Restrictions;
  /** Always a Lagrangean bound, so it never rests on how well the master is solved. */
  bound: number;
  /** The steps that the last round of pricing took for each site. */
  pricingSteps = 0;
  /** The master's value after each round of cuts. */
  readonly values: number[];
  private rounds: number;
  private readonly context: SearchContext;

  constructor(context: SearchContext, { node, bound }: Subproblem<ProofNode>) {
    this.context = context;
    // No cost is negative, and the duals would only come near a bound of 0.
    this.bound = Math.max(0, bound);
    this.role = node.role;
    if (node.role !== "root") context.rootBound = Math.min(context.rootBound, this.bound);
    this.values = [...(node.progress?.values ?? [])];
    this.rounds = node.progress?.rounds ?? 0;
    const { closed, pairs } = node.restrictions;
    const paired = node.decisions.filter((decision) => "together" in decision);
    this.restrictions = new Restrictions(context.instance.space.clientCount, closed, [...pairs, ...paired]);
    this.master = new PartitioningMaster(context.matrix, node.state);
    for (const decision of node.decisions) {
      if ("together" in decision) continue;
      if (decision.least === 0 && decision.sign < 0) this.close(decision.sites);
      else this.master.addRows([decision]);
    }
    this.master.keepClusters((cluster) => this.restrictions.allows(cluster));
    if (node.decisions.length > 0)
      this.master.adjust({ penalty: Math.max(node.state.iterate.penalty, context.penalty) });
  }

  /** How much the bound has to rise for the node to be pruned, or a guess while there is no good solution. */
  get gap(): number {
    const { run } = this.context;
    return Math.min(run.objective - leastImprovement(run) - this.bound, this.guessedGap);
  }

  /** Generates columns until the master is near its optimum and fractional. Returns nothing if the node is pruned or paused. */
  converge(): MasterSolution | undefined {
    const { master, context } = this;
    const { run, instance, budget } = context;
    let before = { objective: Infinity, estimate: Infinity };
    do {
      const solution = master.solve(tuning.cycles, run);
      if (run.stopped) break;
      const { objective, shares, noise } = solution;
      const rounded = roundShares(instance, shares);
      if (rounded && rounded.cost < run.objective) context.offer(rounded.solution);

      const tolerance = tuning.nearness * (1 + ++this.rounds / tuning.patience) * this.scaleOfErrors;
      const isRising = objective - before.objective > tolerance;
      const isSteady = !isRising && solution.infeasibility <= tuning.mostInfeasibility;
      const seemsPruned = run.prunes(objective);
      // A dive needs no proof. Elsewhere cuts or branching widen a margin that the bound is slow to confirm.
      const isOverdue = this.rounds >= tuning.mostRounds;
      const seemsFutile = isOverdue || (isSteady && seemsPruned && this.rounds > tuning.divePatience);
      if (this.role === "dive" && seemsFutile) this.bound = Infinity;
      if (run.prunes(this.bound)) break;
      const mayEnd = isSteady && (!seemsPruned || this.rounds > tuning.patience);
      const isNear = (bound: number): boolean => mayEnd && Math.abs(objective - bound) <= tolerance;
      const priced = this.price(solution, {
        cutoff: tuning.nearMiss * master.state.iterate.penalty,
        perSite: tuning.columnsPerSite,
        most: this.count(tuning.added),
        isWorthFinishing: (estimate, steps) =>
          !this.isTooHard(steps) && (isNear(estimate) || run.prunes(this.lift(estimate))),
      });
      if (run.prunes(this.bound)) return undefined;

      const overused = this.overusedSites(shares);
      const isFractional = shares.some(({ value }) => fractionality(value) > tuning.clearFraction * noise);
      if (overused.length === 0 && (isOverdue || isNear(priced.bound)) && isFractional) {
        this.rounds = 0;
        master.adjust({ dualStep: usualDualStep });
        return solution;
      }
      this.extendMaster(solution, priced);
      master.addRows(overused);
      // Values and bounds that go on rising together are the sign of a node without a solution.
      const { penalty, dualStep } = master.state.iterate;
      if (isRising && priced.estimate > before.estimate && this.rounds >= tuning.infeasible.rounds)
        master.adjust({ penalty: tuning.infeasible.growth * penalty });
      if (this.rounds % tuning.stall === 0)
        master.adjust({ dualStep: Math.max(dualStep / 2, tuning.leastDualStep) });
      before = { objective, estimate: priced.estimate };
    } while (!budget.paused && this.rounds % tuning.mostRounds !== 0);
    return undefined;
  }

  /** Also raises the bound, and closes the sites that the duals rule out. */
  price({ duals }: MasterSolution, request: Omit<PricingRequest, "duals" | "rows" | "restrictions">): Priced {
    const { restrictions, master } = this;
    const { run, pricing, instance } = this.context;
    const priced = pricing.price({ ...request, duals, rows: master.state.rows, restrictions });
    this.pricingSteps = priced.steps / instance.space.siteCount;
    this.bound = Math.max(this.bound, this.lift(priced.bound));
    if (this.role === "root") run.tighten(Math.min(this.bound, run.objective));
    const ruledOut: number[] = [];
    priced.openingIncreases.forEach((increase, site) => {
      if (!restrictions.closed[site] && run.prunes(priced.bound + increase)) ruledOut.push(site);
    });
    this.close(ruledOut);
    return priced;
  }

  /** Whether the node is under this decision already. Branching on it again would gain nothing. */
  implies(decision: Decision): boolean {
    const { groups, closed } = this.restrictions;
    if ("together" in decision) {
      const [first, second] = [groups.of[decision.first], groups.of[decision.second]];
      return decision.together ? first === second : groups.conflicts[first]?.includes(second) === true;
    }
    if (decision.sign < 0 && decision.sites.every((site) => closed[site])) return true;
    return this.master.state.rows.some((row) => row.kind === "count" && impliesCount(row, decision));
  }

  /** Drops slack cuts and dear clusters. `solution` must be the latest, and no longer lines up with the master afterwards. */
  thin(solution: MasterSolution): void {
    this.dropClusters(solution);
    const least = tuning.leastCutDual * this.master.state.iterate.penalty;
    this.master.keepRows((row, index) => row.kind !== "cut" || solution.duals[index] > least);
  }

  /** The node as it stands, or under more decisions. */
  snapshot(role = this.role, decisions: readonly Decision[] = []): Subproblem<ProofNode> {
    const { closed, pairs } = this.restrictions;
    return {
      node: { state: this.master.state, restrictions: { closed, pairs }, decisions, role },
      bound: this.bound,
    };
  }

  /** The node, to be taken up where it was interrupted. */
  pause(): Subproblem<ProofNode> {
    const { node, bound } = this.snapshot();
    return { node: { ...node, progress: { values: this.values, rounds: this.rounds } }, bound };
  }

  private get scaleOfErrors(): number {
    const { run, rootBound } = this.context;
    if (rootBound === Infinity) return this.gap;
    const rootGap = Math.min(run.objective - leastImprovement(run) - rootBound, this.guessedGap);
    return Math.max(this.gap, tuning.leastGap * rootGap);
  }

  private get guessedGap(): number {
    return tuning.guessedGap * this.context.scale * this.context.instance.space.clientCount;
  }

  private extendMaster(solution: MasterSolution, { clusters, steps }: Priced): void {
    const { master } = this;
    if (master.state.clusters.length > this.count(tuning.crowded)) this.dropClusters(solution);
    master.addClusters(clusters.filter(({ site }) => !this.restrictions.closed[site]));
    if (this.isTooHard(steps)) this.rollBack(solution);
  }

  private count({ perClient, extra }: { perClient: number; extra: number }): number {
    return Math.ceil(perClient * this.context.instance.space.clientCount) + extra;
  }

  /** Whether pricing has taken so long that some subset-row cuts should go. */
  private isTooHard(steps: number): boolean {
    return (
      steps > tuning.mostPricingSteps * this.context.instance.space.siteCount &&
      this.master.state.rows.some(isSubsetRow)
    );
  }

  /** Drops the half of the subset-row cuts that have the lower duals (Pecin et al. 2017). */
  private rollBack({ duals }: MasterSolution): void {
    const { rows } = this.master.state;
    const first = duals.length - rows.length;
    const prices = duals.filter((_, index) => index >= first && isSubsetRow(rows[index - first])).sort();
    const median = prices[prices.length >> 1];
    this.master.keepRows((row, index) => !isSubsetRow(row) || duals[index] > median);
  }

  private dropClusters({ values, reducedCosts }: MasterSolution): void {
    const cutoff = Math.min(reducedCosts.toSorted()[this.count(tuning.kept)] ?? Infinity, this.gap);
    const { closed } = this.restrictions;
    this.master.keepClusters(({ site }, k) => !closed[site] && (values[k] > 0 || reducedCosts[k] < cutoff));
  }

  private close(sites: ArrayLike<number>): void {
    if (sites.length === 0) return;
    const closed = this.restrictions.closed.slice();
    for (let k = 0; k < sites.length; k++) closed[sites[k]] = 1;
    this.restrictions = this.restrictions.withClosed(closed);
  }

  private lift(bound: number): number {
    return this.context.run.best ? bound : this.context.upperBound.lift(bound);
  }

  /** Rows for the sites that are opened more than once and have none yet. Self-service rules that out by itself. */
  private overusedSites(shares: readonly Share[]): Row[] {
    if (this.context.instance.selfService) return [];
    const open = siteShares(shares);
    for (const row of this.master.state.rows) {
      if (row.kind === "count" && row.sites.length === 1 && row.least === -1) open.delete(row.sites[0]);
    }
    return [...open].filter(([, value]) => value > 1).map(([site]) => atMost(Int32Array.of(site), 1));
  }
}

function isSubsetRow(row: Row): boolean {
  return row.kind === "cut" && row.isSubset;
}
