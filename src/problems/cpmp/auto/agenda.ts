import type { Random } from "../../../run/random.js";
import type { Operator } from "./operators.js";
import type { Region } from "./region.js";
import { tune } from "./tune.js";

/** What one operator has done so far. */
export class Track {
  readonly operator: Operator;
  effort = 1;
  /** Recent gain and recent time, each fading with the operator's further use. */
  gain = 0;
  time = 0;
  /** All the time that it has had. */
  spent = 0;
  total = 0;
  all = 0;
  calls = 0;
  /** By client, how thoroughly the operator has been over it at this effort since its cluster last changed. */
  readonly coverage: Float32Array;

  constructor(operator: Operator, clientCount: number) {
    this.operator = operator;
    this.coverage = new Float32Array(clientCount);
  }
}

/** Decides which operator works next, and where: mostly the one that has lately gained most for its time. */
export class Agenda {
  readonly tracks: Track[];
  private readonly random: Random;

  constructor(operators: readonly Operator[], clientCount: number, random: Random) {
    this.tracks = operators.map((operator) => new Track(operator, clientCount));
    this.random = random;
  }

  /** Time is shared in proportion to recent rates of gain, with a floor so that every operator is tried again. */
  next(): Track {
    return this.tracks.reduce((due, track) => (track.spent < due.spent ? track : due));
  }

  /** The client that the operator has covered least. Its effort grows when none is left uncovered. */
  seed(track: Track): number {
    const { coverage } = track;
    let seed = 0;
    let least = Infinity;
    const stride = Math.ceil(coverage.length / 2000);
    for (let client = this.random.below(stride); client < coverage.length; client += stride) {
      const key = coverage[client] + 0.5 * this.random.next();
      if (key < least) [seed, least] = [client, key];
    }
    if (coverage[seed] >= (tune.cover ?? 1)) {
      track.effort *= tune.grow ?? 1.7;
      coverage.fill(0);
    }
    return seed;
  }

  /** Books a region's outcome. Clients count as covered the more, the nearer their cluster was to its centre. */
  book(track: Track, { clients, layout }: Region, gain: number, time: number): void {
    const fading = clients.length === track.coverage.length ? 0 : 1 / layout.medians.length;
    for (let k = 0; k < clients.length; k++) track.coverage[clients[k]] += 1 - fading * layout.clusters[k];
    track.all += time;
    track.gain = 0.9 * track.gain + gain;
    track.time = 0.9 * track.time + time;
    track.total += gain;
    track.calls++;
    const rate = ({ gain, time }: Track): number => (time > 0 ? gain / time : 0);
    const highest = Math.max(...this.tracks.map(rate));
    track.spent += time / (highest > 0 ? (tune.explore ?? 0.2) + rate(track) / highest : 1);
  }

  /** Marks a client as worth another look by every operator. */
  reopen(client: number): void {
    for (const track of this.tracks) track.coverage[client] = Math.min(track.coverage[client], 0.3);
  }
}
