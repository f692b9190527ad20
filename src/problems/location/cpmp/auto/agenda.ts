import type { Random } from "../../../../runtime/random.js";
import type { Operator } from "./operators.js";
import type { Region } from "./region.js";

/** An operator's effort is multiplied by this whenever it has covered every client. */
const effortGrowth = 1.7;
/** What is left of an operator's record after each further region. */
const memory = 0.9;
/** An operator that gains nothing still gets this much time for each unit that the best one gets. */
const exploration = 0.2;
/** A client whose cluster has changed counts as covered this far at most. */
const reopened = 0.3;
const seedSamples = 2000;

/** What one operator has done so far. */
export interface Track {
  readonly operator: Operator;
  effort: number;
  recentGain: number;
  recentTime: number;
  /** Its time so far, each part divided by the share of the time that it then deserved. */
  charge: number;
  /** By client, how thoroughly the operator has been over it at this effort. 1 is enough. */
  readonly coverage: Float32Array;
}

/** Decides which operator works next, and where: mostly the one that has lately gained most for its time. */
export class Agenda {
  private readonly tracks: Track[];
  private readonly random: Random;

  constructor(operators: readonly Operator[], clientCount: number, random: Random) {
    const fresh = { effort: 1, recentGain: 0, recentTime: 0, charge: 0 };
    this.tracks = operators.map((operator) => ({
      ...fresh,
      operator,
      coverage: new Float32Array(clientCount),
    }));
    this.random = random;
  }

  next(): Track {
    return this.tracks.reduce((due, track) => (track.charge < due.charge ? track : due));
  }

  /** A client that the operator has covered least. Its effort grows when none is left uncovered. */
  seed(track: Track): number {
    const { coverage } = track;
    const stride = Math.ceil(coverage.length / seedSamples);
    let seed = 0;
    let least = Infinity;
    for (let client = this.random.below(stride); client < coverage.length; client += stride) {
      const key = coverage[client] + 0.5 * this.random.next();
      if (key < least) [seed, least] = [client, key];
    }
    if (coverage[seed] >= 1) {
      track.effort = Math.min(track.effort * effortGrowth, 1000);
      coverage.fill(0);
    }
    return seed;
  }

  /** Books a region's outcome. Clients count as covered the more, the nearer their cluster was to its centre. */
  book(track: Track, { clients, layout }: Region, gain: number, time: number): void {
    const fading = clients.length === track.coverage.length ? 0 : 1 / layout.medians.length;
    for (let k = 0; k < clients.length; k++) track.coverage[clients[k]] += 1 - fading * layout.clusters[k];
    track.recentGain = memory * track.recentGain + gain;
    track.recentTime = memory * track.recentTime + time;
    const rate = ({ recentGain, recentTime }: Track): number =>
      recentTime > 0 ? recentGain / recentTime : 0;
    const highest = Math.max(...this.tracks.map(rate));
    track.charge += time / (highest > 0 ? exploration + rate(track) / highest : 1);
  }

  /** Marks a client as worth another look by every operator. */
  reopen(client: number): void {
    for (const { coverage } of this.tracks) coverage[client] = Math.min(coverage[client], reopened);
  }
}
