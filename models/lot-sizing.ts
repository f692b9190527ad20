// Capacitated lot sizing, improved by fix and optimise over windows of periods, or by local branching on the set-ups.
import { fixAndOptimize, localBranching, Model, type ModelSolution, type Result, sum } from "matheur";

export interface Plant {
  /** By period. */
  readonly demands: readonly number[];
  readonly setupCosts: readonly number[];
  /** Of one unit for one period. */
  readonly holdingCost: number;
  /** The most that can be made in one period. */
  readonly capacity: number;
}

function lotSizing({ demands, setupCosts, holdingCost, capacity }: Plant) {
  const periods = demands.length;
  const model = new Model("lot-sizing");
  const setup = model.binaries("setup", [periods]);
  const make = model.variables("make", [periods]);
  const stock = model.variables("stock", [periods]);

  model.minimize(sum(periods, (t) => setup(t).times(setupCosts[t]).plus(stock(t).times(holdingCost))));
  model.constrain("balance", [periods], (t) =>
    make(t)
      .plus(t > 0 ? stock(t - 1) : 0)
      .eq(stock(t).plus(demands[t])),
  );
  model.constrain("capacity", [periods], (t) => make(t).le(setup(t).times(capacity)));
  return { model, setups: [...setup] };
}

/** Slides a window of free set-ups over the horizon, until a whole round of windows has found nothing. */
export function planByWindows(plant: Plant, width: number): Promise<Result<ModelSolution>> {
  const { model, setups } = lotSizing(plant);
  return fixAndOptimize(model, {
    *regions(state) {
      for (let first = 0; state.failures < setups.length; first = (first + 1) % setups.length) {
        yield setups.slice(first, first + width);
      }
    },
  });
}

/** Changes up to four set-ups at a time, and ends with a proof. */
export function planByLocalBranching(plant: Plant): Promise<Result<ModelSolution>> {
  return localBranching(lotSizing(plant).model, { radius: 4, diversifications: 1 });
}
