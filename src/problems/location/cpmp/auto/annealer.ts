import type { Random } from "../../../../runtime/random.js";
import type { CpmpInstance } from "../instance.js";
import { clusterSize } from "../size.js";
import { Clustering } from "./clustering.js";
import type { AssignmentCosts } from "./costs.js";
import { LoadPenalties } from "./penalties.js";
import { RuinRecreate } from "./ruin-recreate.js";
import { shiftOverloads } from "./shift-overloads.js";
import type { Solution } from "./solution.js";

export interface Schedule {
  readonly moves: number;
  /** The first and the last temperature, in units of the mean cost of a client. */
  readonly hot: number;
  readonly cold: number;
  /** Once this is true, the schedule skips to its end. */
  pastDeadline(): boolean;
  /** Called after each accepted move, while the state still lists the clusters that it touched. */
  onAccept?(): void;
}

/** From this share of the schedule on, no violation is tolerated. */
const feasibilityPhase = 0.9;
/** A schedule that ends on a violated state goes on up to this multiple of its length. */
const overtime = 1.3;

/** Simulated annealing over ruin-and-recreate moves, set up for one instance. */
export class Annealer {
  readonly state: Clustering;
  private readonly penalties: LoadPenalties;
  private readonly moves: RuinRecreate;
  private readonly random: Random;
  private violatedCount = 0;
  private best: Solution;
  private bestTotal = Infinity;

  constructor(instance: CpmpInstance, costs: AssignmentCosts, random: Random) {
    this.state = new Clustering(instance, costs);
    this.penalties = new LoadPenalties(this.state);
    this.moves = new RuinRecreate(this.state, this.penalties, random);
    this.random = random;
    this.best = this.state.snapshot();
  }

  /** Steers relocations to the sites that are often open in the relaxation. */
  favour(openShares: Float64Array): void {
    const promising: number[] = [];
    for (const [site, share] of openShares.entries()) {
      for (let copies = Math.round(10 * Math.sqrt(share)); copies > 0; copies--) promising.push(site);
    }
    this.moves.promisingSites = Int32Array.from(promising);
  }

  /** Returns the best solution on the way that keeps the load limits, not counting the start, if there is one. */
  run(start: Solution, schedule: Schedule): Solution | undefined {
    const { state, penalties } = this;
    state.load(start);
    const unitCost = state.typicalCost();
    this.moves.unitCost = unitCost;
    penalties.reset(unitCost);
    this.violatedCount = state.violatedCount();
    this.best = state.snapshot();
    this.bestTotal = Infinity;

    const stages = Math.max(50, Math.min(2000, Math.ceil(schedule.moves / start.clusters.length)));
    // The share of the time that a cluster may be violated at first. Large clusters mend more easily.
    const violatedShare = Math.min(0.18, 0.015 * clusterSize(state.instance));
    const speed = Math.max(0.05, 20 / stages);
    for (let stage = 0; stage < (this.violatedCount > 0 ? overtime : 1) * stages; stage++) {
      if (stage < feasibilityPhase * stages && schedule.pastDeadline())
        stage = Math.ceil(feasibilityPhase * stages);
      const progress = Math.min(1, stage / stages);
      const temperature = unitCost * schedule.hot * (schedule.cold / schedule.hot) ** progress;
      this.metropolisStage(Math.ceil(schedule.moves / stages), temperature, schedule);
      if (progress < feasibilityPhase)
        penalties.adapt(violatedShare * (1 - (progress / feasibilityPhase) ** 2), speed);
      else this.restoreFeasibility(speed);
    }
    if (this.bestTotal < Infinity) return this.best;
    shiftOverloads(state);
    return state.violatedCount() === 0 ? state.snapshot() : undefined;
  }

  private restoreFeasibility(speed: number): void {
    if (this.violatedCount > 0) this.penalties.raise(1 + speed / 2);
    this.penalties.adapt(0, 2 * speed);
  }

  private metropolisStage(moveCount: number, temperature: number, { onAccept }: Schedule): void {
    const { state, moves, random, best } = this;
    for (let move = 0; move < moveCount; move++) {
      if (!moves.attempt(-temperature * Math.log(1 - random.next()))) continue;
      for (let k = 0; k < state.touchedCount; k++) {
        const cluster = state.touched[k];
        if (state.violation(state.excessBefore[cluster], state.medianBefore[cluster]) > 0)
          this.violatedCount--;
        if (state.isViolated(cluster)) this.violatedCount++;
      }
      onAccept?.();
      state.begin();
      if (this.violatedCount > 0 || state.total >= this.bestTotal * (1 - 1e-12)) continue;
      this.bestTotal = state.total;
      best.medians.set(state.medians);
      best.clusters.set(state.clusters);
    }
  }
}
