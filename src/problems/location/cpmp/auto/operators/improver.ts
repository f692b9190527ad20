import type { MethodRun } from "../../../../../framework/method-run.js";
import { now } from "../../../../../runtime/limits.js";
import type { CpmpInstance, CpmpSolution } from "../../instance.js";
import type { DualInformation } from "../../lagrangean/ascent.js";
import type { AutoParameters } from "../parameters.js";
import type { ClaimBoard } from "../regions/claim.js";
import { MedianTransfers } from "../regions/median-transfers.js";
import { paste, Regions } from "../regions/region.js";
import { AssignmentCosts } from "../solutions/costs.js";
import { withTotal } from "../solutions/crossover.js";
import type { FeasibleSolution } from "../solutions/solution.js";
import { annealing } from "./anneal.js";
import { exactRegion, transfer } from "./exact-regions.js";
import { clustersPerRegion, type Operator } from "./operator.js";
import { redive } from "./redive.js";
import { restart } from "./restart.js";
import { OperatorSelection } from "./selection.js";

/** A region's size is multiplied by a factor from this range, so that the borders of successive regions differ. */
const sizeSpread = [0.8, 1.2] as const;

/** The operators that are switched on and suit the instance. */
export function chooseOperators(instance: CpmpInstance, on: AutoParameters): Operator[] {
  const switched = [
    on.anneal && annealing(on.recombine),
    on.dive && redive,
    on.exact && exactRegion,
    on.transfer && transfer,
    on.restart && restart,
  ];
  return switched.filter((operator) => operator !== false).filter((operator) => operator.suits(instance));
}

/** Improves a solution one region at a time. */
export class RegionImprover {
  private readonly selection: OperatorSelection;
  private readonly instance: CpmpInstance;
  private readonly run: MethodRun<CpmpSolution>;
  private readonly regions: Regions;
  private readonly board: ClaimBoard | undefined;
  private transfers: MedianTransfers | undefined;
  /** The solution as the last step left it. */
  private last: FeasibleSolution | undefined;

  /** There must be at least one operator. With a board, the threads share out the work, and must have the same ones. */
  constructor(
    instance: CpmpInstance,
    costs: AssignmentCosts,
    run: MethodRun<CpmpSolution>,
    operators: readonly Operator[],
    board?: ClaimBoard,
  ) {
    this.instance = instance;
    this.run = run;
    this.regions = new Regions(instance, costs);
    this.selection = new OperatorSelection(operators, instance.space.clientCount, run.random);
    this.board = board;
    if (board) board.onClaim = (thread, claim) => this.selection.respect(thread, claim);
  }

  /** Lets the next operator work on one region. Returns the solution after it, which is never worse. */
  async step(whole: FeasibleSolution, dualInfo: DualInformation): Promise<FeasibleSolution> {
    const { instance, selection, regions, run } = this;
    const { limits, random } = run;
    const began = now();
    this.transfers ??= new MedianTransfers(dualInfo.medianPrice);
    this.reopenChanges(whole);
    const statistics = selection.next();
    const seed = selection.seed(statistics);
    const wanted =
      clustersPerRegion(statistics.operator.regionSize, instance, statistics.effort) *
      random.uniform(...sizeSpread);
    const region = regions.cut(whole, regions.around(whole, seed, Math.round(wanted)));
    const claim = selection.claim(statistics, region);
    this.board?.announce(claim);
    const costs = new AssignmentCosts(region.instance);
    const current = withTotal(region.solution, costs);
    const found = await statistics.operator.improve({
      region,
      costs,
      current,
      dualInfo: {
        ...dualInfo,
        multipliers: Float64Array.from(region.clients, (client) => dualInfo.multipliers[client]),
        openShares: Float64Array.from(region.sites, (site) => dualInfo.openShares[site]),
      },
      effort: statistics.effort,
      transfers: this.transfers,
      run,
    });
    let next = found === current ? whole : paste(whole, region, found, found.total - current.total);
    next = this.transfers.applyBest(next) ?? next;
    selection.record(statistics, whole.total - next.total, limits.repeatable ? 1 : now() - began);
    return next;
  }

  /** Wherever the solution has changed, by any hand, every operator should look again. */
  private reopenChanges(whole: FeasibleSolution): void {
    const { last } = this;
    this.last = whole;
    if (!last || last === whole) return;
    for (let client = 0; client < whole.clusters.length; client++) {
      if (whole.medians[whole.clusters[client]] !== last.medians[last.clusters[client]])
        this.selection.reopen(client);
    }
  }
}
