// Cutting stock by column generation (Gilmore and Gomory 1961): cut the ordered pieces from as few rolls as possible.
import { type Decomposition, Model, sum } from "matheur";

export interface Order {
  readonly width: number;
  readonly quantity: number;
}

/** Widths are whole numbers. A column is a pattern: how many pieces of each order come from one roll. */
export function cuttingStock(rollWidth: number, orders: readonly Order[]): Decomposition<number[]> {
  // The master has only its rows. The patterns will fill in their left-hand sides.
  const master = new Model("cutting-stock");
  const demand = master.constrain("demand", [orders.length], (i) => sum([]).ge(orders[i].quantity));
  const pieces = orders.reduce((total, { quantity }) => total + quantity, 0);

  return {
    master,
    objectiveStep: 1,
    // No plan needs more rolls than there are pieces.
    multiplicity: pieces,
    worstObjective: pieces,
    price({ dual }) {
      // An unbounded knapsack: best[w] is the most valuable pattern for a roll of width w.
      const best = [{ value: 0, pattern: orders.map(() => 0) }];
      for (let room = 1; room <= rollWidth; room++) {
        best[room] = best[room - 1];
        for (const [i, { width }] of orders.entries()) {
          if (width > room) continue;
          const { value, pattern } = best[room - width];
          const gain = value + dual(demand(i));
          if (gain > best[room].value) best[room] = { value: gain, pattern: pattern.with(i, pattern[i] + 1) };
        }
      }
      const { pattern } = best[rollWidth];
      const entries = pattern.map((count, i) => [demand(i), count] as const);
      return { columns: [{ cost: 1, entries, data: pattern }], exact: true };
    },
  };
}
