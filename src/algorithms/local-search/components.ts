export interface ComponentOptions {
  /** A gain no larger than this is a rounding error. */
  readonly noise?: number;
  /** How far the count may stray while components are added in order. A limit saves time and may miss the best set. */
  readonly maxImbalance?: number;
}

/**
 * The last step of a partition crossover. Taking a component from the second parent changes the cost and the number of
 * clusters. This flags the cheapest set whose changes in number cancel, by dynamic programming over their running sum.
 */
export function chooseComponents(
  costChanges: Float64Array,
  countChanges: Int32Array,
  { noise = 0, maxImbalance = Infinity }: ComponentOptions = {},
): Uint8Array {
  const taken = Uint8Array.from(costChanges, (change, k) => Number(countChanges[k] === 0 && change < -noise));
  const uneven = [...countChanges.keys()].filter((k) => countChanges[k] !== 0);
  const surplus = uneven.reduce((sum, k) => sum + Math.max(0, countChanges[k]), 0);
  const zero = Math.min(surplus, maxImbalance);
  let cheapest = new Float64Array(2 * zero + 1).fill(Infinity);
  cheapest[zero] = 0;
  const takes = uneven.map((k) => {
    const before = cheapest;
    cheapest = before.map((cost, sum) =>
      Math.min(cost, (before[sum - countChanges[k]] ?? Infinity) + costChanges[k]),
    );
    return Uint8Array.from(cheapest, (cost, sum) => Number(cost < before[sum]));
  });
  for (let step = uneven.length - 1, sum = zero; step >= 0; step--) {
    taken[uneven[step]] = takes[step][sum];
    if (takes[step][sum]) sum -= countChanges[uneven[step]];
  }
  return taken;
}
