// What a user's program does with the installed package, in Node and in a browser alike.
import { checkSolution, InputError, Model, readInstance, solve, solveInstance, sum } from "matheur";

/** The figures that a sound installation gives. */
export interface Findings {
  readonly cpmp: { status: string; objective: number | null; medians: readonly number[] };
  readonly mip: number | null;
  readonly violations: readonly string[];
  readonly model: number | null;
  readonly refusal: string;
}

// Two groups of three on a line. The middle of each serves the others, at a cost of 1 + 2 and 3 + 4.
const stores = "id;x;y;demand\na;0;0;1\nb;1;0;1\nc;3;0;1\nd;50;0;1\ne;53;0;1\nf;57;0;1\n";

export async function runJobs(): Promise<Findings> {
  const file = { name: "stores.csv", bytes: new TextEncoder().encode(stores) };
  const instance = await readInstance("cpmp", file, { p: 2, capacity: 3 });
  const { status, objective, solution } = await solveInstance(instance, { timeLimit: 30 });
  if (!solution) throw new Error("There is no solution.");
  const { violations } = await checkSolution(instance, solution);
  const mip = await solveInstance(instance, { method: "mip", timeLimit: 30 });
  const refusal = await readInstance("cpmp", file, { p: 7 }).then(
    () => "none",
    (error: unknown) => (error instanceof InputError ? error.name : String(error)),
  );

  const items = [0, 1, 2];
  const model = new Model("knapsack");
  const take = model.binaries("take", [items]);
  model.maximize(sum(items, (k) => take(k).times([6, 10, 12][k])));
  model.constrain("weight", sum(items, (k) => take(k).times(k + 1)).le(5));
  const packed = await solve(model);

  const cpmp = { status, objective, medians: [...solution.medians].sort() };
  return { cpmp, mip: mip.objective, violations, model: packed.objective, refusal };
}

/** Never called: the compiler must reject each line, which it would not if the types had decayed to `any`. */
export async function misuse(): Promise<void> {
  // @ts-expect-error There is no such problem.
  await readInstance("travelling-salesman", "a.txt");
  // @ts-expect-error p is a number.
  const instance = await readInstance("cpmp", "a.txt", { p: "2" });
  // @ts-expect-error Only portfolios have weights.
  (await solveInstance(instance)).solution?.weights;
}
