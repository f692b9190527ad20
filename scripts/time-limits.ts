// By how much each method overruns a short time limit on large or awkward instances. The methods run on this thread,
// as in a browser, where nothing can end them from outside. The clock is replaced by the processor time, so that the
// figures hold on a busy machine too.
//
//   npm run build && npx jiti scripts/time-limits.ts [regular expression for "<case> <method>"] [seconds]
import { pathToFileURL } from "node:url";

const [only = "", seconds = "0.3"] = process.argv.slice(2);
const timeLimit = Number(seconds);
const library = await import(pathToFileURL("dist/index.js").href);
performance.now = (): number => process.cpuUsage().user / 1000;

let state = 1;
function random(): number {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
}
const list = <Item>(length: number, item: (k: number) => Item): Item[] =>
  Array.from({ length }, (_, k) => item(k));
const scattered = (count: number): number[][] => list(count, () => [1000 * random(), 1000 * random()]);
const repeated = (count: number): number[][] => list(count, (k) => [k % 6, Math.floor(k / 6) % 6]);

function market(stocks: number, dates: number): { prices: number[][]; index: number[] } {
  const prices = list(stocks, () => {
    let price = 100;
    return list(dates, () => (price *= 0.98 + 0.04 * random()));
  });
  return { prices, index: list(dates, (t) => prices.reduce((sum, series) => sum + series[t], 0)) };
}

const cpmp = "auto exact branch-and-price irma gnagi-baumann lorena-senne mulvey-beck osman-christofides";
const cpmpBounds = "bound:auto bound:column-generation bound:lagrangean bound:surrogate";
const pMedian = "auto swap hybrid genetic beam alcma lloyd bound:lagrangean";

/** The problem, its methods, and its input. */
const cases: Record<string, [string, string, () => unknown]> = {
  cpmp: ["cpmp", `${cpmp} ${cpmpBounds}`, () => ({ points: scattered(21_000), p: 100, capacity: 230 })],
  "cpmp-repeated": [
    "cpmp",
    `${cpmp} ${cpmpBounds}`,
    () => ({ points: repeated(21_000), p: 50, capacity: 460 }),
  ],
  cccp: [
    "cccp",
    "auto gnagi-baumann brkga bound:auto",
    () => ({ points: scattered(21_000), p: 100, capacity: 230 }),
  ],
  "cccp-repeated": [
    "cccp",
    "auto brkga bound:auto",
    () => ({ points: repeated(21_000), p: 50, capacity: 460 }),
  ],
  "p-median": ["p-median", pMedian, () => ({ points: scattered(21_000), p: 20 })],
  "p-median-many": ["p-median", pMedian, () => ({ points: scattered(21_000), p: 5000 })],
  "p-median-repeated": ["p-median", pMedian, () => ({ points: repeated(21_000), p: 10 })],
  uflp: [
    "uflp",
    "auto swap drop-add-swap",
    () => ({ points: scattered(21_000), openingCosts: list(21_000, () => 50_000) }),
  ],
  "pq-median": ["pq-median", "auto", () => ({ points: scattered(21_000), p: 40, q: 10 })],
  "pq-median-small": ["pq-median", "saphier", () => ({ points: scattered(2000), p: 40, q: 10 })],
  tracking: [
    "tracking",
    "auto genetic local-branching bound:lagrangean",
    () => ({ ...market(2000, 500), holdings: 100 }),
  ],
  "tracking-absolute": [
    "tracking",
    "auto genetic local-branching bound:auto",
    () => ({ ...market(200, 1500), objective: "absolute" }),
  ],
  gap: [
    "gap",
    "auto bound:auto",
    () => {
      const weights = list(100, () => list(5000, () => 1 + Math.floor(100 * random())));
      const costs = weights.map((row) => row.map((weight) => 101 - weight + Math.floor(20 * random())));
      return { costs, weights, capacities: list(100, () => 2000) };
    },
  ],
  "one-over-n": ["one-over-n", "auto iterated-greedy", () => ({ prices: market(2000, 500).prices })],
  enhanced: ["enhanced", "auto", () => market(2000, 300)],
  rebalance: ["rebalance", "auto", () => market(2000, 300)],
  "risk-averse": ["risk-averse", "auto outer-approximation", () => market(1400, 300)],
};

for (const [label, [problem, methods, input]] of Object.entries(cases)) {
  const wanted = methods.split(" ").filter((name) => new RegExp(only).test(`${label} ${name}`));
  if (wanted.length === 0) continue;
  const instance = await library.createInstance(problem, input());
  for (const name of wanted) {
    const run = name.startsWith("bound:") ? library.boundInstance : library.solveInstance;
    const began = performance.now();
    const status = await run(instance, { method: name.replace("bound:", ""), timeLimit, inline: true }).then(
      (result: { status: string }) => result.status,
      (error: Error) => error.message,
    );
    const overrun = (performance.now() - began) / 1000 - timeLimit;
    console.log(`${overrun.toFixed(2).padStart(7)} s over  ${label} ${name}: ${status}`);
  }
}
