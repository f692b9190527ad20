// Solves 2,000 models in one process, linear, integer and quadratic in turn, and prints the memory in use.
//
//   npx jiti scripts/model-memory.ts
import { Model, solve, sum } from "../src/index.js";
import { HighsRuntime } from "../src/solvers/highs/runtime.js";

const { highs } = await HighsRuntime.load();
const megabytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(0)} MB`;

for (let round = 1; round <= 2000; round++) {
  const model = new Model();
  const take = round % 3 === 0 ? model.variables("take", [12], { upper: 1 }) : model.binaries("take", [12]);
  const value = sum(12, (i) => take(i).times(1 + ((i * round) % 17)));
  model.maximize(round % 3 === 1 ? value.minus(sum(take).squared()) : value);
  model.constrain("weight", sum(12, (i) => take(i).times(3 + i)).le(40));
  const { status } = await solve(model, { timeLimit: 10 });
  if (status !== "optimal") throw new Error(`Solve ${round} ended as ${status}.`);
  if (round % 250 === 0) {
    console.log(
      `${round} solves: process ${megabytes(process.memoryUsage().rss)}, WebAssembly ${megabytes(highs.memoryBytes)}`,
    );
  }
}
