import { selectByKey } from "../../../../geometry/select.js";
import type { Lookahead } from "./beliefs.js";
import type { Pairs } from "./pairs.js";

/** A room is hashed to this many parts of a column, so that fractional rooms differ. */
const hashResolution = 1021;
/** A normal distribution would give a half. It is more since room that is wasted early makes a dead end late. */
const surplusWeight = 1.5;

/** Partial assignments of the same clients. */
class Layer {
  count = 0;
  /** A row for each state, with the room of every partly filled site in that site's slot. */
  readonly rooms: Float64Array;
  readonly hashes: Int32Array;
  /** By state: its cost so far, its free energy, and the room that the sites expect to leave unused. */
  readonly costs: Float64Array;
  readonly energies: Float64Array;
  readonly unused: Float64Array;

  constructor(width: number, slotCount: number) {
    this.rooms = new Float64Array(width * slotCount);
    this.hashes = new Int32Array(width);
    this.costs = new Float64Array(width);
    this.energies = new Float64Array(width);
    this.unused = new Float64Array(width);
  }
}

/**
 * Beam search over the clients in their order. A state is the room left in each partly filled site, and of two ways to
 * one state the cheaper is kept, as in dynamic programming. A layer keeps the `width` states of the least free energy.
 */
export class Beam {
  private readonly pairs: Pairs;
  private readonly lookahead: Lookahead;
  private readonly width: number;
  /** By pair: its site's place in a state, whether it is the site's first or last, and the most room that may remain. */
  private readonly slots: Int32Array;
  private readonly isFirst: Uint8Array;
  private readonly isLast: Uint8Array;
  private readonly mostRoom: Float64Array;
  private readonly slotCount: number;
  private layer: Layer;
  private next: Layer;
  /** A move is a state × `degree` + the place of a pair among its client's. `keys` lies alongside `moves`. */
  private readonly degree: number;
  private readonly moves: Int32Array;
  private readonly keys: Float64Array;
  /** By move. */
  private readonly energies: Float64Array;
  private readonly unused: Float64Array;
  /** By client's place and state, the move that led there. */
  private readonly history: Int32Array[] = [];
  private readonly buckets: Int32Array;

  constructor(pairs: Pairs, lookahead: Lookahead, width: number) {
    const { clients, starts, sites, demands } = pairs;
    this.pairs = pairs;
    this.lookahead = lookahead;
    this.width = width;
    this.isLast = new Uint8Array(sites.length);
    this.mostRoom = new Float64Array(sites.length);
    const later = new Map<number, number>();
    for (let pair = sites.length - 1; pair >= 0; pair--) {
      const demand = later.get(sites[pair]) ?? 0;
      this.isLast[pair] = Number(!later.has(sites[pair]));
      this.mostRoom[pair] = demand + pairs.mostUnused[sites[pair]];
      later.set(sites[pair], demand + demands[pair]);
    }

    this.slots = new Int32Array(sites.length);
    this.isFirst = new Uint8Array(sites.length);
    const slotOf = new Int32Array(pairs.rooms.length).fill(-1);
    const vacant: number[] = [];
    let [slotCount, degree] = [0, 1];
    for (let k = 0; k < clients.length; k++) {
      degree = Math.max(degree, starts[k + 1] - starts[k]);
      for (let pair = starts[k]; pair < starts[k + 1]; pair++) {
        this.isFirst[pair] = Number(slotOf[sites[pair]] < 0);
        if (this.isFirst[pair]) slotOf[sites[pair]] = vacant.pop() ?? slotCount++;
        this.slots[pair] = slotOf[sites[pair]];
      }
      for (let pair = starts[k]; pair < starts[k + 1]; pair++)
        if (this.isLast[pair]) vacant.push(this.slots[pair]);
    }
    this.slotCount = slotCount;
    this.degree = degree;
    this.layer = new Layer(width, slotCount);
    this.next = new Layer(width, slotCount);
    this.moves = new Int32Array(width * degree);
    this.keys = new Float64Array(width * degree);
    this.energies = new Float64Array(width * degree);
    this.unused = new Float64Array(width * degree);
    this.buckets = new Int32Array(2 ** Math.ceil(Math.log2(2 * width)));
  }

  /** By client, its site. If every state runs into a dead end, the clients from there on have −1. Call it once. */
  search(stop: () => boolean): Int32Array {
    const { pairs, lookahead, width, history } = this;
    const { length } = pairs.clients;
    this.layer.count = 1;
    this.layer.unused[0] = lookahead.meanUnused;
    for (let k = 0; k < length && this.layer.count > 0 && !stop(); k++) {
      const count = this.listMoves(k, lookahead.unusedVariance * (1 - k / length) + lookahead.scale ** -2);
      if (count > width) selectByKey(this.keys, this.moves, width, 0, count);
      this.makeMoves(k, Math.min(count, width));
    }
    // After the last client every slot is vacant, so one state is left. Before a dead end, all share their earlier past.
    const assignment = pairs.settled.slice();
    for (let k = history.length - 1, state = 0; k >= 0; k--) {
      const move = history[k][state];
      assignment[pairs.clients[k]] = pairs.sites[pairs.starts[k] + (move % this.degree)];
      state = Math.floor(move / this.degree);
    }
    return assignment;
  }

  /**
   * Lists the ways to assign the kth client in every state. The sites' lookaheads do not know that their unused room must
   * add up to the slack, so a move also pays for the surplus that they expect, measured by the variance of that sum.
   */
  private listMoves(k: number, variance: number): number {
    const { layer, slots, slotCount, moves, keys, degree } = this;
    const { energies, unused, rowsFrom, rowsAfter, reducedCosts, scale } = this.lookahead;
    const { starts, sites, demands, slack } = this.pairs;
    const { rooms } = layer;
    const from = starts[k];
    const to = starts[k + 1];
    for (let pair = from; pair < to; pair++) {
      for (let state = 0; this.isFirst[pair] && state < layer.count; state++)
        rooms[state * slotCount + slots[pair]] = this.pairs.rooms[sites[pair]];
    }
    let count = 0;
    for (let state = 0; state < layer.count; state++) {
      const row = state * slotCount;
      // First as if no site took the client.
      let energy = layer.energies[state];
      let left = layer.unused[state];
      for (let pair = from; pair < to; pair++) {
        const column = (rooms[row + slots[pair]] * scale + 0.5) | 0;
        energy += energies[rowsAfter[pair] + column] - energies[rowsFrom[pair] + column];
        left += unused[rowsAfter[pair] + column] - unused[rowsFrom[pair] + column];
      }
      for (let pair = from; pair < to; pair++) {
        const room = rooms[row + slots[pair]];
        if (room < demands[pair]) continue;
        const skipped = rowsAfter[pair] + ((room * scale + 0.5) | 0);
        const taken = rowsAfter[pair] + (((room - demands[pair]) * scale + 0.5) | 0);
        const move = state * degree + pair - from;
        this.energies[move] = energy + reducedCosts[pair] + energies[taken] - energies[skipped];
        this.unused[move] = left + unused[taken] - unused[skipped];
        const surplus = this.unused[move] - slack;
        keys[count] =
          this.energies[move] + (surplus > 0 ? (surplusWeight * surplus * surplus) / variance : 0);
        moves[count++] = move;
      }
    }
    return count;
  }

  /** Builds the next layer from the first so many moves. */
  private makeMoves(k: number, count: number): void {
    const { layer, next, slots, slotCount, mostRoom, isLast, moves, degree, buckets } = this;
    const { starts, demands, costs } = this.pairs;
    const { rooms } = next;
    const resolution = hashResolution * this.lookahead.scale;
    const history = new Int32Array(count);
    buckets.fill(-1);
    next.count = 0;
    for (let at = 0; at < count; at++) {
      const move = moves[at];
      const state = (move / degree) | 0;
      const chosen = starts[k] + move - state * degree;
      const row = next.count * slotCount;
      for (let slot = 0; slot < slotCount; slot++) rooms[row + slot] = layer.rooms[state * slotCount + slot];
      let hash = layer.hashes[state];
      let isAllowed = true;
      for (let pair = starts[k]; pair < starts[k + 1]; pair++) {
        const before = rooms[row + slots[pair]];
        const room = pair === chosen ? before - demands[pair] : before;
        if (room > mostRoom[pair]) isAllowed = false;
        const after = isLast[pair] ? 0 : room;
        rooms[row + slots[pair]] = after;
        hash =
          (hash + Math.imul(slotKey(slots[pair]), ((after * resolution) | 0) - ((before * resolution) | 0))) |
          0;
      }
      if (!isAllowed) continue;
      const bucket = this.findBucket(hash);
      const cost = layer.costs[state] + costs[chosen];
      if (buckets[bucket] < 0) buckets[bucket] = next.count++;
      else if (next.costs[buckets[bucket]] <= cost) continue;
      const target = buckets[bucket];
      next.hashes[target] = hash;
      next.costs[target] = cost;
      next.energies[target] = this.energies[move];
      next.unused[target] = this.unused[move];
      history[target] = move;
    }
    if (next.count > 0) this.history.push(history);
    this.layer = next;
    this.next = layer;
  }

  /** The bucket of the state that was written last, which is empty if that state is new. */
  private findBucket(hash: number): number {
    const { buckets, slotCount } = this;
    const { rooms, hashes, count } = this.next;
    for (let bucket = (hash >>> 8) & (buckets.length - 1); ; bucket = (bucket + 1) & (buckets.length - 1)) {
      const other = buckets[bucket];
      if (other < 0) return bucket;
      if (hashes[other] !== hash) continue;
      let slot = 0;
      while (slot < slotCount && rooms[other * slotCount + slot] === rooms[count * slotCount + slot]) slot++;
      if (slot === slotCount) return bucket;
    }
  }
}

/** An odd number that looks random. */
function slotKey(slot: number): number {
  const mixed = Math.imul(slot + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) | 1;
}
