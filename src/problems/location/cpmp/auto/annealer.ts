import type { Random } from "../../../../runtime/random.js";
import type { CpmpInstance } from "../instance.js";
import { Clustering } from "./clustering.js";
import type { Costs } from "./costs.js";
import type { Layout } from "./layout.js";
import { Penalties } from "./penalties.js";
import { RuinRecreate } from "./ruin-recreate.js";
import { clusterSize } from "./size.js";
import { spill } from "./spill.js";

export interface Schedule {
  readonly moves: number;
  /** The first and the last temperature, in units of the mean cost of a client. */
  readonly hot: number;
  readonly cold: number;
  /** Once this is true, the schedule skips to its end. */
  hurry(): boolean;
  /** Called after each accepted move, while the state still lists the clusters that it touched. */
  onAccept?(): void;
}

/** From this share of the schedule on, no violation is tolerated. */
const hardening = 0.9;
/** A schedule that ends on a violated state goes on up to this multiple of its length. */
const overtime = 1.3;

/** Simulated annealing over ruin-and-recreate moves, set up for one instance. */
export class Annealer {
  readonly state: Clustering;
  private readonly penalties: Penalties;
  private readonly moves: RuinRecreate;
  private readonly random: Random;
  private violatedCount = 0;
  private best: Layout;
  private bestTotal = Infinity;

  constructor(instance: CpmpInstance, costs: Costs, random: Random) {
    this.state = new Clustering(instance, costs);
    this.penalties = new Penalties(this.state);
    this.moves = new RuinRecreate(this.state, this.penalties, random);
    this.random = random;
    this.best = this.state.snapshot();
  }

  /** Steers relocations to the sites that are often open in the relaxation. */
  favour(openShares: Float64Array): void {
    const liked: number[] = [];
    for (const [site, share] of openShares.entries()) {
      for (let copies = Math.round(10 * Math.sqrt(share)); copies > 0; copies--) liked.push(site);
    }
    this.moves.likedSites = Int32Array.from(liked);
  }

  /** Returns the best layout on the way that keeps the load limits, not counting the start, if there is one. */
  run(start: Layout, schedule: Schedule): Layout | undefined {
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
      if (stage < hardening * stages && schedule.hurry()) stage = Math.ceil(hardening * stages);
      const progress = Math.min(1, stage / stages);
      const temperature = unitCost * schedule.hot * (schedule.cold / schedule.hot) ** progress;
      this.wander(Math.ceil(schedule.moves / stages), temperature, schedule);
      if (progress < hardening) penalties.adapt(violatedShare * (1 - (progress / hardening) ** 2), speed);
      else this.harden(speed);
    }
    if (this.bestTotal < Infinity) return this.best;
    spill(state);
    return state.violatedCount() === 0 ? state.snapshot() : undefined;
  }

  private harden(speed: number): void {
    if (this.violatedCount > 0) this.penalties.raise(1 + speed / 2);
    this.penalties.adapt(0, 2 * speed);
  }

  private wander(moveCount: number, temperature: number, { onAccept }: Schedule): void {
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
