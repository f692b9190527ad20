import type { MethodRun } from "../../../../framework/method-run.js";
import { type CpmpIncumbent, crossover, type FeasibleSolution, withTotal } from "../../cpmp/index.js";
import type { CflpInstance, CflpSolution } from "../instance.js";
import { assign } from "./assign.js";

const tuning = {
  /** A set's claim on the next attempt is its lead over the best solution to this power, divided by its attempts. */
  leadPower: 3,
  /** An attempt's effort is the number of attempts to this power. */
  effortPower: 0.5,
  /** At this many sets, the half with the highest bounds is forgotten. */
  mostKept: 5000,
};

/** Some sites to open, with a bound on the solutions that open just these. */
export interface SiteSet {
  readonly medians: readonly number[];
  readonly bound: number;
  attempts: number;
  best?: FeasibleSolution;
}

/** The sets of sites that the search has met. They compete for the time that it takes to assign the clients well. */
export class SiteSets {
  private readonly sets = new Map<string, SiteSet>();
  private readonly instance: CflpInstance;
  private readonly run: MethodRun<CflpSolution>;
  private readonly incumbent: CpmpIncumbent;

  constructor(instance: CflpInstance, run: MethodRun<CflpSolution>, incumbent: CpmpIncumbent) {
    this.instance = instance;
    this.run = run;
    this.incumbent = incumbent;
  }

  /** The set of these sites, in rising order. `bound` is asked only if it is new. */
  add(medians: readonly number[], bound: () => number): SiteSet {
    const { sets } = this;
    if (sets.size >= tuning.mostKept) {
      const worst = [...sets].sort(([, a], [, b]) => a.bound - b.bound).slice(tuning.mostKept / 2);
      for (const [key] of worst) sets.delete(key);
    }
    const key = medians.join();
    const set = sets.get(key) ?? { medians, bound: bound(), attempts: 0 };
    sets.set(key, set);
    return set;
  }

  /** The set that most deserves an attempt, unless the best solution rules them all out. */
  mostPromising(): SiteSet | undefined {
    const { run } = this;
    let chosen: SiteSet | undefined;
    let highest = 0;
    for (const set of this.sets.values()) {
      if (run.prunes(set.bound)) continue;
      const claim = (run.best ? (run.objective - set.bound) ** tuning.leadPower : 1) / (1 + set.attempts);
      if (claim > highest) [chosen, highest] = [set, claim];
    }
    return chosen;
  }

  /** Anneals an assignment afresh, crosses it with the set's best, and shows that to the incumbent. */
  attempt(set: SiteSet): void {
    const { instance, incumbent, run } = this;
    const found = assign(instance, set.medians, run, (++set.attempts) ** tuning.effortPower);
    if (!found) return;
    set.best = set.best ? crossover(set.best, found, incumbent.costs) : withTotal(found, incumbent.costs);
    incumbent.consider(set.best);
  }
}
