import { total } from "../../../../collections/arrays.js";
import { zeroTolerance } from "../../../../runtime/tolerances.js";
import { flags, leastByKey, placesOf, randomSites } from "../site-sets.js";
import { type Arrangement, withClientsInOrder } from "./arrangement.js";
import { Costs, type Ranking } from "./costs.js";
import type { SitingInstance } from "./instance.js";
import { offerSites, type SitingRun } from "./solution.js";

/** From this many pairs of client and site, preparing a search may take a good part of a second. */
const slowPairs = 4_000_000;

/** The best set of sites so far. Unlike the run's best solution, it exists even while no feasible one is known. */
export class SitingIncumbent {
  readonly costs: Costs;
  readonly run: SitingRun;
  /** The sites of the user's start, if there is one. */
  readonly given: readonly number[] | undefined;
  sites: Int32Array = new Int32Array(0);
  cost = Infinity;
  private readonly instance: SitingInstance;
  private readonly originals: Int32Array;
  private ranking: Ranking | undefined;

  /** Begins with the run's start, if it has one. All sites here are numbered as in the arrangement. */
  constructor(
    instance: SitingInstance,
    run: SitingRun,
    arrangement: Arrangement = withClientsInOrder(instance),
  ) {
    const { siting, originals, places } = arrangement;
    this.instance = instance;
    this.originals = originals;
    this.run = run;
    this.costs = new Costs(siting, () => run.limits.expired);
    this.given = run.best && [...new Set(run.best.medians.map((site) => places[site]))];
    if (!this.given) return;
    // Sites at one point may have become one.
    const { fewest, siteCount } = this.costs;
    this.offer(
      this.given.length < fewest ? randomSites(flags(siteCount, this.given), fewest, run.random) : this.given,
    );
  }

  /** Whether a pass over all pairs is slow enough to matter to a time limit. */
  get isLarge(): boolean {
    return this.costs.clientCount * this.costs.siteCount >= slowPairs;
  }

  /** Takes random sites if there are none yet, so that a run which ends early has something to show. */
  ensure(count = this.costs.fewest): void {
    if (this.sites.length === 0) this.offer(randomSites(this.costs.required, count, this.run.random));
  }

  /**
   * For a method whose own first solution is slow to come: shows the run some sites, should the time end before that.
   * The method does not see them, and a small instance goes without, so that results remain the method's own.
   */
  ensureIfLarge(): void {
    const { required, fewest } = this.costs;
    if (this.run.best || !this.isLarge) return;
    this.show(
      leastByKey(
        Float64Array.from(required, (must) => -must),
        fewest,
      ),
    );
  }

  /** Keeps the sites if they are the best so far. A caller that knows their cost saves a pass over the instance. */
  offer(sites: ArrayLike<number>, known?: number): boolean {
    const { costs } = this;
    const ranking = known === undefined ? costs.rank(3, sites) : undefined;
    const cost = ranking ? costs.opening(sites) + total(column(ranking, 0)) : Number(known);
    if (!(cost < this.cost * (1 - zeroTolerance))) return false;
    this.sites = Int32Array.from(sites);
    this.cost = cost;
    this.ranking = ranking;
    this.show(sites);
    // A cost that was kept up move by move may have drifted below the true one, and would then hide better solutions.
    if (this.run.best) this.cost = Math.max(cost, this.run.objective);
    return true;
  }

  /** What each client's cheapest (0), second (1) or third (2) open site costs it. */
  clientCosts(rank: 0 | 1 | 2): Float64Array {
    this.ranking ??= this.costs.rank(3, this.sites);
    return column(this.ranking, rank);
  }

  /** By client, the place in `sites` of its cheapest, or −1 if it has none. */
  clusters(): Int32Array {
    this.ranking ??= this.costs.rank(3, this.sites);
    const { sites } = this.ranking;
    const places = placesOf(this.sites, this.costs.siteCount);
    return new Int32Array(this.costs.clientCount).map((_, client) => places[sites[3 * client]] ?? -1);
  }

  /** Only solutions below this cost are of interest. */
  get cutoff(): number {
    return Math.min(this.cost, this.costs.feasibleBelow);
  }

  /** Whether a part of the problem with this bound holds no better feasible solution. */
  prunes(bound: number): boolean {
    return bound >= this.costs.feasibleBelow || this.run.prunes(bound);
  }

  /** Passes a bound on all better solutions to the run. */
  tighten(bound: number): void {
    const { run } = this;
    if (run.best || bound < this.costs.feasibleBelow) run.tighten(Math.min(bound, run.objective));
    else run.prove("infeasible", "No choice of sites reaches every client, as the forbidden pairs stand.");
  }

  private show(sites: ArrayLike<number>): void {
    offerSites(
      this.instance,
      this.run,
      Int32Array.from(sites, (site) => this.originals[site]),
    );
  }
}

function column({ costs }: Ranking, rank: number): Float64Array {
  const values = new Float64Array(costs.length / 3);
  for (let client = 0; client < values.length; client++) values[client] = costs[3 * client + rank];
  return values;
}
