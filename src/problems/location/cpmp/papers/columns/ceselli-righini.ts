import {
  type BranchAndPriceOptions,
  branchAndPrice,
} from "../../../../../algorithms/column-generation/branch-and-price.js";
import type {
  Column,
  Combination,
  Prices,
  Pricing,
} from "../../../../../algorithms/column-generation/decomposition.js";
import { Subgradient } from "../../../../../algorithms/lagrangean/dual-ascent.js";
import { stepTarget } from "../../../../../algorithms/lagrangean/lagrangean.js";
import { adoptResult, driverOptions } from "../../../../../framework/driver-runs.js";
import { zeroTolerance } from "../../../../../runtime/tolerances.js";
import type { Cluster } from "../../cluster.js";
import { dearestSolution, leastImprovement } from "../../instance.js";
import { fixSites } from "../../lagrangean/site-fixing.js";
import { closed, opened, undecided } from "../../lagrangean/site-states.js";
import { Allocation } from "../parts/allocation.js";
import type { HeuristicContext } from "../parts/context.js";
import { randomMedians } from "../parts/medians.js";
import { ClusterMaster } from "./cluster-master.js";
import { assignClients, type Desirability, improveAssignment, repairRelaxation } from "./primal-heuristic.js";
import {
  assignmentShares,
  NodeKnapsacks,
  type Split,
  splitOnAssignments,
  splitOnVariables,
} from "./splits.js";

interface CeselliRighiniOptions extends BranchAndPriceOptions {
  readonly branching: "assignments" | "variables";
  /** Where the root gets more columns than the best of each site. */
  readonly multiplePricing: "subgradient" | "exchanges" | "none";
  /** Subgradient steps after each of the root's solves, whose clusters join the master. */
  readonly subgradientSteps: number;
  readonly starts: number;
  readonly siteFixing: boolean;
}

/** An exchange joins the master if its reduced cost is within this share of its site's best. */
const exchangeMargin = 0.1;
/** Among medians that a client wants equally, the nearer wins by at most this much. */
const tieBreak = 1e-6;
/** The subgradient steps of multiple pricing end by their number, however short they have become. */
const stepRule = { patience: 10, leastFactor: 0 };

/** Half of the first solutions take fᵢⱼ = 1 / dᵢⱼ, which is very large at a distance of 0. */
const inverseCost: Desirability = (_client, _site, cost) => 1 / (cost + zeroTolerance);

/** The branch-and-price of Ceselli and Righini (2005). */
export class CeselliRighini {
  private readonly context: HeuristicContext;
  private readonly options: CeselliRighiniOptions;
  private readonly master: ClusterMaster;
  private readonly relaxation: NodeKnapsacks;
  private readonly subgradient: Float64Array;
  private readonly open: Float64Array;
  /** The Lagrangean at the last prices, and the best at the root. */
  private value = -Infinity;
  private rootValue = -Infinity;

  constructor(context: HeuristicContext, options: CeselliRighiniOptions) {
    this.context = context;
    this.options = options;
    this.master = new ClusterMaster(context.instance, true);
    this.relaxation = new NodeKnapsacks(context.instance);
    this.subgradient = new Float64Array(context.clientCount);
    this.open = new Float64Array(this.relaxation.primalSize);
  }

  async solve(): Promise<void> {
    const { context, master } = this;
    const { run } = context;
    const { order, retirement, heuristics, mostColumns, poolLife, smoothing } = this.options;
    const columns = this.firstColumns();
    if (run.limits.expired) return;
    const result = await branchAndPrice<Cluster, Split>(
      {
        master: master.model,
        columns,
        objectiveStep: run.objectiveStep,
        worstObjective: context.best?.objective ?? dearestSolution(context.instance),
        price: (prices) => this.price(prices),
        branch: (solution, decisions) => this.branch(solution, decisions),
      },
      {
        ...driverOptions(run),
        ...{ order, retirement, heuristics, mostColumns, poolLife, smoothing },
        solver: await run.loadSolver(),
        cutoff: () => run.objective,
        onSolution: (cover) => context.keep(context.score(master.decode(cover))),
      },
    );
    adoptResult(run, result);
  }

  /** The clusters of greedy solutions from random medians, even of those that fail elsewhere. */
  private firstColumns(): Column<Cluster>[] {
    const { context, master } = this;
    const columns: Column<Cluster>[] = [];
    for (let start = 0; start < this.options.starts && !context.run.stopped; start++) {
      const allocation = new Allocation(context, randomMedians(context));
      if (allocation.medians.length < context.instance.p) break;
      context.keep(improveAssignment(assignClients(allocation, start % 2 ? inverseCost : undefined)));
      for (const [cluster, site] of allocation.medians.entries()) {
        const own = context.instance.selfService ? [site] : [];
        columns.push(master.column(site, [...own, ...allocation.members[cluster]]));
      }
    }
    return columns.filter(({ cost }) => cost < Infinity);
  }

  private price({ duals, decisions, reducedCost, master: latest }: Prices<Cluster, Split>): Pricing<Cluster> {
    const { master, relaxation } = this;
    const multipliers = master.multipliers(duals);
    const { multiplePricing } = this.options;
    const node = decisions.at(-1);
    let spare: Column<Cluster>[] = [];
    if (node) {
      relaxation.siteStates.set(node.siteStates);
      relaxation.bans = decisions.flatMap(({ ban }) => ban ?? []);
    } else {
      this.round(latest);
      if (multiplePricing === "subgradient") spare = this.followSubgradients(multipliers);
    }
    this.value = relaxation.evaluate(multipliers, this.subgradient, this.open);
    const bound = Math.max(this.value, node ? -Infinity : this.rootValue);
    const { columns, exact } = master.pack(relaxation, multipliers);
    if (!node && multiplePricing === "exchanges") {
      spare = columns.flatMap((column) => {
        const best = reducedCost(column);
        return best < 0 && !this.context.run.stopped
          ? master.exchanges(column.data, multipliers, -exchangeMargin * best)
          : [];
      });
    }
    return { columns, exact, spare, bound };
  }

  /** Returns the clusters of every step that improves the bound. */
  private followSubgradients(multipliers: Float64Array): Column<Cluster>[] {
    const { context, relaxation, options } = this;
    const { run } = context;
    const evaluate = relaxation.evaluate.bind(relaxation);
    const dual = { evaluate, lower: multipliers.map(() => 0), primalSize: relaxation.primalSize };
    const ascent = new Subgradient(dual, multipliers, stepRule);
    const columns: Column<Cluster>[] = [];
    for (let step = 0; step < options.subgradientSteps && !ascent.converged && !run.stopped; step++) {
      const packed = this.master.pack(relaxation, ascent.trial, [...relaxation.chosen]).columns;
      if (ascent.trialValue > this.rootValue) {
        this.rootValue = ascent.trialValue;
        columns.push(...packed);
      }
      if (packed.length === context.instance.p)
        repairRelaxation(
          context,
          packed.map(({ data }) => data),
        );
      this.fixSites(ascent.trialValue);
      ascent.step(stepTarget(ascent, run.objective));
    }
    return columns.filter(({ data }) => relaxation.siteStates[data.site] !== closed);
  }

  private branch(solution: Combination<Cluster>, decisions: readonly Split[]): Split[] | undefined {
    const { context, relaxation, options } = this;
    const { instance, run } = context;
    const { open } = this.master;
    this.round(solution);
    this.fixSites(this.value);
    const shares = assignmentShares(solution, context.clientCount);
    const children =
      options.branching === "variables"
        ? splitOnVariables(instance, relaxation, { shares, random: run.random })
        : splitOnAssignments(relaxation, shares);
    const before = decisions.at(-1)?.siteStates;
    return children?.map(({ siteStates, ban }) => ({
      siteStates,
      ban,
      allows: ({ site, clients }) =>
        siteStates[site] !== closed && !(ban?.sites.has(site) && clients.includes(ban.client)),
      bounds: [...siteStates.entries()].flatMap(([site, state]) => {
        const level = Number(state === opened);
        return open && state !== (before?.[site] ?? undecided) ? [[open(site), level, level] as const] : [];
      }),
    }));
  }

  /** The primal heuristic: the p sites that serve the most, with clients following the master in order of regret. */
  private round(solution: Combination<Cluster>): void {
    const { context } = this;
    const { p, mustOpen, space } = context.instance;
    const shares = assignmentShares(solution, context.clientCount);
    const served = new Float64Array(space.siteCount);
    for (const share of shares) for (const [site, value] of share) served[site] += value;
    for (const site of mustOpen) served[site] = Infinity;
    const sites = [...served.keys()].filter((site) => context.canOpen(site));
    const medians = sites.sort((a, b) => served[b] - served[a] || 0).slice(0, p);
    if (medians.length < p) return;

    const share: Desirability = (client, site, cost) =>
      (shares[client].get(site) ?? 0) + tieBreak / (1 + cost);
    context.keep(improveAssignment(assignClients(new Allocation(context, medians), share)));
  }

  /** `value` is the Lagrangean at the last evaluation. Where objectives are whole, it rounds up. */
  private fixSites(value: number): void {
    const { context, relaxation, options } = this;
    if (options.siteFixing) fixSites(relaxation, context.objective - (value + leastImprovement(context.run)));
  }
}
