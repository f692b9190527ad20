import { sum } from "../../../src/model/expression.js";
import { Model } from "../../../src/model/model.js";
import { Random } from "../../../src/runtime/random.js";

/** A seeded two-row knapsack with a continuous overdraft, and its optimum by enumeration. */
export function multiKnapsack(seed: number, size: number, sense: "minimize" | "maximize" = "maximize") {
  const random = new Random(seed);
  const draw = () => Array.from({ length: size }, () => random.integer(5, 40));
  const weights = [draw(), draw()];
  const profits = draw().map((bonus, j) => weights[0][j] + weights[1][j] + bonus / 4);
  const room = 9 * size;
  const sign = sense === "maximize" ? 1 : -1;

  const model = new Model();
  const take = model.binaries("take", [size]);
  const overdraft = model.variable("overdraft", { upper: 10 });
  const total = (numbers: number[]) => sum(size, (j) => take(j).times(numbers[j]));
  model.constrain("room", [2], (row) => total(weights[row]).le(overdraft.plus(room)));
  model[sense](total(profits).minus(overdraft.times(3)).times(sign));

  let best = 0;
  for (let set = 0; set < 2 ** size; set++) {
    const of = (numbers: number[]) => numbers.reduce((sum, value, j) => sum + ((set >> j) & 1) * value, 0);
    const over = Math.max(0, of(weights[0]) - room, of(weights[1]) - room);
    if (over <= 10) best = Math.max(best, of(profits) - 3 * over);
  }
  return { model, take, overdraft, optimum: sign * best };
}
