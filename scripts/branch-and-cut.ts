// The TSP with lazy rows and cuts, against solving again and again until no subtour is left. Both use the same separation.
//
//   npm run build && MATHEUR_DATA=… npx jiti scripts/branch-and-cut.ts [kroA100 120:1 …]
//
// A name is a TSPLIB file of type EUC_2D, and `120:1` is 120 random cities from seed 1. `--alone` skips the re-solves.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadSolver, Model, type Relation, type SeparationPoint, solve, sum } from "matheur";
import { distancesOf, thinCuts } from "../models/travelling-salesman.js";
import { Random } from "../src/runtime/random.js";
import { timed } from "./timed.js";

const names = process.argv.slice(2).filter((argument) => !argument.startsWith("--"));
if (names.length === 0) names.push("kroA100", "100:1", "100:2", "120:1", "120:2", "150:1", "150:2");

function citiesOf(name: string): [number, number][] {
  const [count, seed] = name.split(":").map(Number);
  if (seed !== undefined) {
    const random = new Random(seed);
    return Array.from({ length: count }, () => [1000 * random.next(), 1000 * random.next()]);
  }
  const text = readFileSync(join(process.env.MATHEUR_DATA ?? ".", "tsplib", `${name}.tsp`), "utf8");
  return Array.from(text.matchAll(/^ *\d+ +(\S+) +(\S+)\s*?$/gm), ([, x, y]) => [Number(x), Number(y)]);
}

function degreeModel(distances: number[][]): { model: Model; subtours(point: SeparationPoint): Relation[] } {
  const n = distances.length;
  const model = new Model("tsp");
  const use = model.binaries("use", [n, n], { where: (i, j) => i < j });
  const edges = use.keys();
  model.minimize(sum(edges.map(([i, j]) => use(i, j).times(distances[i][j]))));
  model.constrain("degree", [n], (i) =>
    sum(n, (j) => (i === j ? 0 : use(Math.min(i, j), Math.max(i, j)))).eq(2),
  );
  const subtours = (point: SeparationPoint): Relation[] => {
    const support = edges
      .map(([i, j]) => [i, j, point.value(use(i, j))] as const)
      .filter((edge) => edge[2] > 1e-9);
    return thinCuts(n, support).map((set) =>
      sum(set, set, (i, j) => (i < j ? use(i, j) : 0)).le(set.length - 1),
    );
  };
  return { model, subtours };
}

async function inOneTree(distances: number[][]) {
  const { model, subtours } = degreeModel(distances);
  model.lazy("subtours", subtours);
  model.cuts("subtours", subtours);
  return solve(model);
}

async function byReSolving(distances: number[][]) {
  const { model, subtours } = degreeModel(distances);
  for (let rounds = 1; ; rounds++) {
    const { solution, objective } = await solve(model);
    const rows = solution ? subtours(solution) : [];
    if (rows.length === 0) return { objective, rounds };
    model.constrain(`subtours${rounds}`, [rows.length], (k) => rows[k]);
  }
}

await loadSolver();
const table = [];
for (const name of names) {
  const distances = distancesOf(citiesOf(name));
  const { status, objective, details, seconds, cpu } = await timed(() => inOneTree(distances));
  const ours = { name, status, objective, nodes: details?.nodes, seconds, cpu };
  const peer = process.argv.includes("--alone") ? undefined : await timed(() => byReSolving(distances));
  if (peer && peer.objective !== objective)
    throw new Error(`${name}: ${objective} against ${peer.objective}.`);
  const speedUp = peer && Number((peer.seconds / seconds).toFixed(1));
  table.push({
    ...ours,
    ...(peer && { rounds: peer.rounds, peerSeconds: peer.seconds, peerCpu: peer.cpu, speedUp }),
  });
}
console.table(table);
