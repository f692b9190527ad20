import { now } from "../../../../../runtime/limits.js";
import type { Lockstep } from "../../../../../runtime/lockstep.js";
import type { Run } from "../../../../../runtime/run.js";
import type { CpmpInstance } from "../../instance.js";
import type { DualInformation } from "../../lagrangean/ascent.js";
import type { SmoothedAscent } from "../../lagrangean/smoothed/smoothed-ascent.js";
import { clusterSize, hasEqualDemands, hasManyDimensions } from "../../size.js";
import type { Solution } from "../solutions/solution.js";
import { diveSmoothing, type SmoothedStart } from "./smoothed-start.js";

const tuning = {
  /** After the dive, the smoothing falls to this share of the gap, within limits. */
  finalSmoothing: { perGap: 0.05, least: 1e-4, most: 1e-3 },
  /** A pass over all sites gives nothing unless it ends, so the steps stop while the time for so many is left. */
  passesInHand: 1.5,
  cuts: {
    /** They are worth their time if the gap is this much wider than the smoothing explains. */
    leastGap: 0.005,
    perSmoothing: 1.2,
    /** With uneven demands and no more clients to a cluster, the gap is one of packing, which the proof's cuts close. */
    smallCluster: 15,
    /** A cut's multiplier rises by some temperatures in a round, so those must not be too small. */
    firstSmoothing: 0.008,
    cooling: 0.88,
    /** They end after so many rounds, or one that finds less than this share of what the first found. */
    mostRounds: 9,
    leastYield: 0.15,
    /** A dive and the final rounds must follow, so the time must be left for so many: without cuts, and with them. */
    roundsInHand: { toBegin: 16, toGoOn: 8 },
  },
  /** Dives go on until so many have narrowed the gap by less than `leastGain` of it, while there is time for `inHand` more. */
  laterDives: { mostIdle: 3, leastGain: 0.02, inHand: 1.2 },
};

/** Whether capacity cuts in the smoothed dual can narrow a gap. */
export function suitsCuts(instance: CpmpInstance): boolean {
  const packs = clusterSize(instance) <= tuning.cuts.smallCluster && !hasEqualDemands(instance);
  return !packs && !hasManyDimensions(instance.space);
}

/** Takes a solution, which may break a load limit. */
export type Offer = (solution: Solution) => void;

/** Takes the dual of a smoothed start further, on all threads of its team. */
export class SmoothedBound {
  private readonly start: SmoothedStart;
  private readonly ascent: SmoothedAscent;
  private readonly team: Lockstep;
  private readonly run: Run<unknown>;
  /** What the last dive took, with its assignment. */
  private diveSeconds = 0;

  constructor(start: SmoothedStart, run: Run<unknown>) {
    this.start = start;
    this.ascent = start.ascent;
    this.team = start.team;
    this.run = run;
  }

  /** Ascends while that still narrows the gap. No round begins after `deadline`, once there is a bound. */
  raise(deadline: number): DualInformation {
    this.cool(deadline);
    return this.ascent.dualInformation;
  }

  /**
   * The same, but where a wide gap is left it adds cuts, dives again, and offers what that finds, whatever the deadline.
   * Returns the dual without cuts.
   */
  raiseWithCuts(deadline: number, offer: Offer): DualInformation {
    const { run } = this;
    const wantsCuts = (): boolean =>
      suitsCuts(this.start.instance) &&
      (run.progress.gap ?? 0) > tuning.cuts.leastGap + tuning.cuts.perSmoothing * this.ascent.smoothing &&
      this.hasTime(tuning.cuts.roundsInHand.toBegin * this.start.roundSeconds);
    const isInterrupted = this.cool(deadline, { interrupts: wantsCuts });
    const dualInfo = this.ascent.dualInformation;
    if (!isInterrupted) return dualInfo;
    const hasCuts = this.addCuts();
    if (hasCuts) this.diveAgain(offer);
    this.cool(deadline, { needed: hasCuts ? tuning.finalSmoothing.most : Infinity });
    if (hasCuts) this.keepDiving(offer);
    return dualInfo;
  }

  /** Rounds that raise the bound. `deadline` counts once the smoothing is below `needed`. Returns whether `interrupts` ended them. */
  private cool(deadline: number, { interrupts = (): boolean => false, needed = Infinity } = {}): boolean {
    const { ascent, team, run } = this;
    const { limits } = run;
    const { perGap, least, most } = tuning.finalSmoothing;
    const stop = (): boolean => run.stopped;
    const isPressed = (): boolean => !this.hasTime(tuning.passesInHand * this.start.passSeconds);
    const isLate = (): boolean =>
      isPressed() || (!limits.repeatable && limits.elapsed > deadline && ascent.smoothing < needed);
    let sites: "all" | "sample" = this.start.hasCore && ascent.smoothing < diveSmoothing ? "all" : "sample";
    while (!team.meet(stop())) {
      const began = now();
      if (team.meet(this.start.hasCore && isLate())) sites = "all";
      const bound = this.start.price(sites, stop);
      if (bound === undefined) break;
      run.tighten(bound);
      const isExact = bound > -Infinity;
      if (team.meet(isExact && ascent.smoothing < diveSmoothing && interrupts())) return true;
      const isSmooth = ascent.smoothing < Math.max(least, Math.min(most, perGap * (run.progress.gap ?? 0)));
      if (team.meet(isExact && (isSmooth || isLate()))) break;
      // A round that is cut short has still improved the multipliers.
      const isWhole = ascent.round(() => stop() || isPressed());
      if (sites === "sample") this.start.roundSeconds = now() - began;
      sites = team.meet(!isWhole) || ascent.smoothing < diveSmoothing ? "all" : "sample";
    }
    return false;
  }

  /** Rounds that each end with a search for cuts, while that finds enough and there is time. Returns whether it found any. */
  private addCuts(): boolean {
    const { ascent, team, run } = this;
    const { firstSmoothing, cooling, mostRounds, leastYield, roundsInHand } = tuning.cuts;
    const stop = (): boolean => run.stopped;
    let first = 0;
    for (let round = 0, isLast = false; ; round++) {
      const began = now();
      if (!ascent.round(stop, round === 0 ? 1 : cooling)) break;
      const found: number = isLast ? 0 : ascent.addCuts();
      if (round === 0 && found > 0) ascent.reheat(firstSmoothing);
      first ||= found;
      const bound = this.start.price("sample", stop);
      if (bound === undefined) break;
      run.tighten(bound);
      if (found === 0) break;
      const isPressed = !this.hasTime(roundsInHand.toGoOn * (now() - began));
      isLast = team.meet(isPressed) || round + 1 === mostRounds || found < leastYield * first;
    }
    return first > 0;
  }

  /** Dives differ, and the best parts of their solutions add up. */
  private keepDiving(offer: Offer): void {
    const { mostIdle, leastGain, inHand } = tuning.laterDives;
    const { run } = this;
    let idle = 0;
    while (!this.team.meet(idle >= mostIdle || !this.hasTime(inHand * this.diveSeconds))) {
      const { objective, bound } = run;
      this.diveAgain(offer);
      if (!(objective - run.objective > leastGain * (objective - bound))) idle++;
    }
  }

  private diveAgain(offer: Offer): void {
    const { run } = this;
    const stop = (): boolean => run.stopped;
    if (this.team.meet(stop())) return;
    const began = now();
    offer(this.start.settle(this.ascent.dive(run.random, stop), { late: stop, stop }).solution);
    this.diveSeconds = now() - began;
  }

  private hasTime(seconds: number): boolean {
    const { limits } = this.run;
    return limits.repeatable || seconds < limits.remaining;
  }
}
