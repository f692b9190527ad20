import type { Random } from "../../../run/random.js";
import type { CpmpInstance } from "../instance.js";
import { anneal, type Schedule } from "./annealing.js";
import { Clustering } from "./clustering.js";
import type { Costs } from "./costs.js";
import type { Found, Layout } from "./layout.js";
import { RuinRecreate } from "./ruin-recreate.js";
import { Vicinity } from "./vicinity.js";

/** The local search, set up for one instance. */
export class Annealer {
  readonly state: Clustering;
  private readonly moves: RuinRecreate;
  private readonly random: Random;

  constructor(instance: CpmpInstance, costs: Costs, random: Random) {
    const width = Math.min(200, Math.max(32, 6 * Math.ceil(instance.space.siteCount / instance.p)));
    this.state = new Clustering(instance, costs);
    this.moves = new RuinRecreate(this.state, new Vicinity(this.state, width), random);
    this.random = random;
  }

  /** Steers relocations to the sites that are often open in the relaxation. */
  favour(openShares: Float64Array): void {
    const liked: number[] = [];
    for (const [site, share] of openShares.entries()) {
      for (let copies = Math.round(10 * Math.sqrt(share)); copies > 0; copies--) liked.push(site);
    }
    this.moves.likedSites = Int32Array.from(liked);
  }

  /** Assigns the clients to these medians greedily, the heavy ones first. */
  assign(medians: Int32Array): Layout {
    const { state, moves } = this;
    const clusters = new Int32Array(state.clusters.length).fill(-1);
    if (state.instance.selfService) for (const [cluster, site] of medians.entries()) clusters[site] = cluster;
    state.load({ medians, clusters });
    moves.rates.fill(0);
    for (let client = 0; client < clusters.length; client++) if (clusters[client] < 0) moves.place(client);
    return state.snapshot();
  }

  run(start: Layout, schedule: Schedule): Found | undefined {
    this.state.load(start);
    return anneal(this.state, this.moves, schedule, this.random);
  }
}
