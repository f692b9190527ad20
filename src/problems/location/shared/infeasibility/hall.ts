import { total } from "../../../../collections/arrays.js";
import { roundingTolerance, zeroTolerance } from "../../../../runtime/tolerances.js";
import { type Adjacency, neighbours, stepBudget } from "./service.js";

/**
 * A set of senders that need more than all their receivers have room for: a violator of Hall's condition. Flow is sent
 * along shortest augmenting paths, and the senders that a blocked one reaches in the residual graph are such a set.
 * Nothing is returned if all flow fits, or if the budget runs out.
 */
export function hallViolator(
  adjacency: Adjacency,
  needs: Float64Array,
  rooms: Float64Array,
): number[] | undefined {
  const flow = new Flow(adjacency, rooms);
  for (const [sender, need] of needs.entries()) {
    const blocked = flow.send(sender, need);
    if (flow.steps > stepBudget) return undefined;
    if (!blocked) continue;
    // The claim rests on these sums alone, not on the flow's rounding.
    const room = total(neighbours(adjacency, blocked).map((receiver) => rooms[receiver]));
    if (total(blocked.map((each) => needs[each])) > room * (1 + roundingTolerance)) return blocked;
  }
  return undefined;
}

class Flow {
  steps = 0;
  private readonly adjacency: Adjacency;
  private readonly rooms: Float64Array;
  /** By receiver, what each sender sends it. */
  private readonly inflows: Map<number, number>[];

  constructor(adjacency: Adjacency, rooms: Float64Array) {
    this.adjacency = adjacency;
    this.rooms = rooms.slice();
    this.inflows = Array.from(rooms, () => new Map());
  }

  /** Sends an amount, or else returns the senders that stand in its way, itself included. */
  send(source: number, amount: number): number[] | undefined {
    for (let left = amount; left > amount * zeroTolerance && this.steps <= stepBudget; ) {
      const { end, senderOf, receiverOf } = this.search(source);
      if (end === undefined) return [...receiverOf.keys()];
      // Each sender on the path moves flow from the receiver that it was reached by to the next one.
      const moves: [sender: number, from: number, to: number][] = [];
      for (let to = end; to >= 0; to = moves[moves.length - 1][1]) {
        const sender = senderOf.get(to) as number;
        moves.push([sender, receiverOf.get(sender) as number, to]);
      }
      const sent = moves.reduce(
        (least, [sender, from]) =>
          Math.min(least, from < 0 ? left : (this.inflows[from].get(sender) as number)),
        this.rooms[end],
      );
      for (const [sender, from, to] of moves) {
        this.add(sender, to, sent);
        if (from >= 0) this.add(sender, from, -sent);
      }
      this.rooms[end] -= sent;
      left -= sent;
    }
    return undefined;
  }

  /** Breadth-first search for a receiver with room. The maps say by what each receiver and sender was reached. */
  private search(source: number): {
    end?: number;
    senderOf: Map<number, number>;
    receiverOf: Map<number, number>;
  } {
    const senderOf = new Map<number, number>();
    const receiverOf = new Map([[source, -1]]);
    for (const sender of receiverOf.keys()) {
      const receivers = this.adjacency[sender];
      this.steps += receivers.length;
      const end = receivers.find((receiver) => this.rooms[receiver] > 0);
      if (end !== undefined) return { end, senderOf: senderOf.set(end, sender), receiverOf };
      for (const receiver of receivers) {
        if (senderOf.has(receiver)) continue;
        senderOf.set(receiver, sender);
        this.steps += this.inflows[receiver].size;
        for (const other of this.inflows[receiver].keys())
          if (!receiverOf.has(other)) receiverOf.set(other, receiver);
      }
    }
    return { senderOf, receiverOf };
  }

  private add(sender: number, receiver: number, change: number): void {
    const amount = (this.inflows[receiver].get(sender) ?? 0) + change;
    if (amount > 0) this.inflows[receiver].set(sender, amount);
    else this.inflows[receiver].delete(sender);
  }
}
