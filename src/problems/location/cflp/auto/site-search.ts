import type { MethodRun } from "../../../../framework/method-run.js";
import {
  ascend,
  type CpmpIncumbent,
  CpmpRelaxation,
  closed,
  type DualInformation,
  diveInRange,
  fixSites,
  opened,
  undecided,
} from "../../cpmp/index.js";
import type { CflpInstance, CflpSolution } from "../instance.js";
import { type SiteSet, SiteSets } from "./site-sets.js";

const tuning = {
  /** The multipliers are nearly right after a move, so the steps are short, and few ahead of a dive. */
  steps: { factor: 0.005, patience: 4, leastFactor: 2e-4 },
  stepsBeforeDive: 40,
  /** How far the sites' shares are blurred in a dive, at most. */
  noise: 1,
  /** A move releases from this many open sites up to all, uniformly in the logarithm. */
  fewestReleased: 3,
  /** A site is opened by force in proportion to its share in the relaxation plus this. */
  leastShare: 0.05,
  /** The moves for each attempt at an assignment. */
  movesPerAttempt: 4,
};

/**
 * A search over the sets of open sites. A move opens or closes one site by force, releases the open sites around it,
 * and lets a Lagrangean dive complete the set, which may add, drop or swap any number of sites.
 */
export class SiteSearch {
  readonly sets: SiteSets;
  private readonly instance: CflpInstance;
  private readonly run: MethodRun<CflpSolution>;
  private readonly incumbent: CpmpIncumbent;
  private readonly dualInfo: Pick<DualInformation, "multipliers" | "openShares">;
  private readonly relaxation: CpmpRelaxation;
  /** What is settled about each site in any solution that beats the run's. */
  private readonly rootStates: Uint8Array;
  private settledAt = Infinity;

  constructor(
    instance: CflpInstance,
    run: MethodRun<CflpSolution>,
    incumbent: CpmpIncumbent,
    dualInfo: SiteSearch["dualInfo"],
  ) {
    this.instance = instance;
    this.run = run;
    this.incumbent = incumbent;
    this.dualInfo = dualInfo;
    this.sets = new SiteSets(instance, run, incumbent);
    this.relaxation = new CpmpRelaxation(instance);
    this.rootStates = this.relaxation.siteStates.slice();
  }

  /**
   * A plain dive from the root, and an assignment to its sites. Each reserve of capacity is tried in turn, until the
   * clients fit. Once `late` says so, a dive ends at once.
   */
  start(late: () => boolean, reserves: readonly number[] = [0]): void {
    const { siteStates, selection } = this.relaxation;
    if (!selection) return;
    for (const reserve of reserves) {
      siteStates.set(this.rootStates);
      selection.reserve = reserve;
      const set = this.dive(0, late);
      selection.reserve = 0;
      if (set) this.sets.attempt(set);
      if (set?.best || this.run.stopped) return;
    }
  }

  /** A few moves, and then an assignment to the most promising set of all. */
  step(): void {
    const { run, sets, incumbent } = this;
    const { random } = run;
    this.settleSites();
    for (let move = 0; move < tuning.movesPerAttempt && !run.stopped; move++) {
      const origins = [sets.mostPromising()?.medians, incumbent.best?.medians].filter(
        (each) => each !== undefined,
      );
      this.relaxation.siteStates.set(this.rootStates);
      if (origins.length > 0) this.perturb(Array.from(origins[random.below(origins.length)]));
      this.dive(tuning.noise * random.next(), () => run.stopped);
    }
    const set = sets.mostPromising();
    if (set && !run.stopped) sets.attempt(set);
  }

  /** Takes note of a set that was found elsewhere, and assigns the clients to it if nobody has yet. */
  visit(medians: readonly number[], bound: number): void {
    const set = this.sets.add(
      medians.toSorted((a, b) => a - b),
      () => bound,
    );
    if (set.attempts === 0) this.sets.attempt(set);
  }

  /** Reduced-cost fixing at the root, whenever there is a better solution. */
  private settleSites(): void {
    const { relaxation, rootStates, run } = this;
    if (run.objective >= this.settledAt) return;
    this.settledAt = run.objective;
    const multipliers = this.dualInfo.multipliers.slice();
    relaxation.siteStates.set(rootStates);
    const bound = relaxation.evaluate(multipliers, multipliers.slice(), new Float64Array(rootStates.length));
    if (bound < run.objective) fixSites(relaxation, run.objective - bound);
    rootStates.set(relaxation.siteStates);
  }

  private perturb(medians: number[]): void {
    const { siteStates } = this.relaxation;
    const { random } = this.run;
    const { costs } = this.incumbent;
    const isOpen = new Set(medians);
    const flipped = this.drawSite(isOpen);
    if (flipped === undefined) return;
    siteStates[flipped] = isOpen.has(flipped) ? closed : opened;
    // A matrix has no distances between sites, so they are measured from the site's nearest client.
    let centre = 0;
    for (let client = 1; client < this.instance.space.clientCount; client++) {
      if (costs.distance(client, flipped) < costs.distance(centre, flipped)) centre = client;
    }
    const released = tuning.fewestReleased * (medians.length / tuning.fewestReleased) ** random.next();
    const doubt = (site: number): boolean => random.next() > this.dualInfo.openShares[site];
    medians.sort((a, b) => costs.distance(centre, a) - costs.distance(centre, b) || 0);
    // Further away, a site stays open about as often as the relaxation opens it.
    for (const site of medians.slice(Math.ceil(released))) {
      if (siteStates[site] === undecided && !doubt(site)) siteStates[site] = opened;
    }
  }

  /** An undecided site, the likelier the more the relaxation disagrees with the set about it. */
  private drawSite(isOpen: ReadonlySet<number>): number | undefined {
    const { openShares } = this.dualInfo;
    let drawn: number | undefined;
    let weights = 0;
    for (const [site, state] of this.rootStates.entries()) {
      if (state !== undecided) continue;
      const weight = Math.abs(Number(isOpen.has(site)) - openShares[site]) + tuning.leastShare;
      weights += weight;
      if (this.run.random.next() * weights < weight) drawn = site;
    }
    return drawn;
  }

  /** Completes the relaxation's present states to a set, and bounds that. */
  private dive(noise: number, stop: () => boolean): SiteSet | undefined {
    const { instance, relaxation, run } = this;
    const prunes = (bound: number): boolean => run.prunes(bound);
    const root = ascend(relaxation, this.dualInfo.multipliers, {
      ...tuning.steps,
      stop: ({ value }, step) => step >= tuning.stepsBeforeDive || prunes(value) || stop(),
    });
    const found = diveInRange(instance, relaxation, root, { noise, random: run.random, stop, prunes });
    return (
      found &&
      this.sets.add(found.medians, () => {
        relaxation.siteStates.fill(closed);
        for (const site of found.medians) relaxation.siteStates[site] = opened;
        return ascend(relaxation, found.multipliers, {
          ...tuning.steps,
          stop: ({ value }) => prunes(value) || stop(),
        }).value;
      })
    );
  }
}
