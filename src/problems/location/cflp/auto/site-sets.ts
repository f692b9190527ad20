import type { MethodRun } from "../../../../framework/method-run.js";
import type { CpmpIncumbent, FeasibleSolution } from "../../cpmp/index.js";
import { Assigner, type SiteSet } from "../assignment/assigner.js";
import type { CflpInstance, CflpSolution } from "../instance.js";

const tuning = {
  /** A set's claim on time goes as its promise to this power. */
  promisePower: 4,
  /** The weight of the latest first attempt in the usual gap, and the most usual gaps that it counts for. */
  averaging: 0.15,
  outlier: 2,
  /** A set whose attempts have all failed is taken to have so many usual gaps. */
  failedGaps: 1.5,
  /** The first search around a set makes single exchanges: one site closes and one opens. */
  firstRadius: 2,
  /** At this many sets, the half with the highest bounds is forgotten. */
  mostKept: 2000,
};

/** A set, and how far the search around it has got. */
export interface KnownSet extends SiteSet {
  /** How many sites a move from it may open and close in all. */
  radius: number;
  /** The searches around it so far. */
  searches: number;
}

/** The sets of sites that the search has met. They compete for the time that it takes to assign the clients well. */
export class SiteSets {
  private readonly sets = new Map<string, KnownSet>();
  private readonly run: MethodRun<CflpSolution>;
  private readonly incumbent: CpmpIncumbent;
  private readonly assigner: Assigner;
  /** What a first attempt has lately cost beyond its set's bound. */
  private usualGap: number | undefined;
  /** The set of the best solution. */
  private leader: KnownSet | undefined;

  constructor(instance: CflpInstance, run: MethodRun<CflpSolution>, incumbent: CpmpIncumbent) {
    this.run = run;
    this.incumbent = incumbent;
    this.assigner = new Assigner(instance, incumbent.costs, run);
  }

  /** What the best solution costs beyond the bound of its own set. */
  get leadersGap(): number {
    return this.leader ? Math.max(0, this.run.objective - this.leader.bound) : 0;
  }

  get(medians: Int32Array): KnownSet | undefined {
    return this.sets.get(medians.join());
  }

  add(set: Pick<SiteSet, "medians" | "bound" | "prices">): KnownSet {
    const { sets } = this;
    if (sets.size >= tuning.mostKept) {
      const worst = [...sets].sort(([, a], [, b]) => a.bound - b.bound).slice(tuning.mostKept / 2);
      for (const [key] of worst) sets.delete(key);
    }
    const known = { ...set, attempts: 0, radius: tuning.firstRadius, searches: 0 };
    sets.set(set.medians.join(), known);
    return known;
  }

  /** Takes note of the best solution, which opens this set. */
  follow(set: KnownSet, { medians, clusters, total }: FeasibleSolution): void {
    this.leader = set;
    if (set.best && set.best.total <= total) return;
    const places = medians.map((site) => set.medians.indexOf(site));
    set.best = { medians: set.medians, clusters: clusters.map((cluster) => places[cluster]), total };
  }

  /** The set that most deserves an attempt, unless the best solution rules them all out. */
  nextToAttempt(): KnownSet | undefined {
    const { run } = this;
    const lead = (set: KnownSet): number => (run.best ? run.objective - set.bound : 1);
    return this.highest((set) =>
      run.prunes(set.bound) ? 0 : (lead(set) * this.promise(set)) / (1 + set.attempts),
    );
  }

  /** The set around which the search should look next. */
  nextCentre(): KnownSet | undefined {
    return this.highest((set) => this.promise(set) / (1 + set.searches));
  }

  attempt(set: KnownSet): void {
    const { best } = set;
    this.assigner.attempt(set);
    if (!set.best) return;
    if (set.attempts === 1) {
      const gap = set.best.total - set.bound;
      const usual = this.usualGap || gap;
      this.usualGap = usual + tuning.averaging * (Math.min(gap, tuning.outlier * usual) - usual);
    }
    if (set.best !== best) this.incumbent.consider(set.best);
  }

  /** Up to 1: the share of the set's gap, measured or expected, that lies below the best solution, to a power. */
  private promise(set: KnownSet): number {
    const { run, usualGap = this.leadersGap } = this;
    if (set === this.leader || !run.best) return 1;
    const lead = run.objective - set.bound;
    if (lead <= 0) return 0;
    const expected = set.attempts === 0 ? usualGap : tuning.failedGaps * Math.max(usualGap, lead);
    const gap = set.best ? set.best.total - set.bound : expected;
    return Math.min(1, lead / gap) ** tuning.promisePower;
  }

  private highest(claimOf: (set: KnownSet) => number): KnownSet | undefined {
    let chosen: KnownSet | undefined;
    let highest = 0;
    for (const set of this.sets.values()) {
      const claim = claimOf(set);
      if (claim > highest) [chosen, highest] = [set, claim];
    }
    return chosen;
  }
}
