// Textbook models, on public or generated data, as a researcher would write them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { sum } from "../../src/model/expression.js";
import { Model } from "../../src/model/model.js";
import { Random } from "../../src/runtime/random.js";

const numbersOf = (path: string): number[] => readFileSync(path, "utf8").trim().split(/\s+/).map(Number);

/** Single-source capacitated facility location, from a file of Yang et al. */
function facilityLocation(path: string): Model {
  const [J, I, ...data] = numbersOf(path);
  const cost = (i: number, j: number): number => data[2 * J + I + j * I + i];
  const model = new Model();
  const open = model.binaries("open", [J]);
  const assign = model.binaries("assign", [I, J]);
  const opening = sum(J, (j) => open(j).times(data[2 * j + 1]));
  model.minimize(opening.plus(sum(I, J, (i, j) => assign(i, j).times(cost(i, j)))));
  model.constrain("served", [I], (i) => sum(J, (j) => assign(i, j)).eq(1));
  model.constrain("load", [J], (j) =>
    sum(I, (i) => assign(i, j).times(data[2 * J + i])).le(open(j).times(data[2 * j])),
  );
  model.constrain("link", [I, J], (i, j) => assign(i, j).le(open(j)));
  return model;
}

/** The capacitated p-median problem, from a file of points. */
function capacitatedMedians(path: string): Model {
  const [n, p, ...data] = numbersOf(path);
  const distance = (i: number, j: number): number =>
    Math.hypot(data[4 * i] - data[4 * j], data[4 * i + 1] - data[4 * j + 1]);
  const model = new Model();
  const assign = model.binaries("assign", [n, n]);
  model.minimize(sum(n, n, (i, j) => assign(i, j).times(distance(i, j))));
  model.constrain("medians", sum(n, (j) => assign(j, j)).eq(p));
  model.constrain("served", [n], (i) => sum(n, (j) => assign(i, j)).eq(1));
  model.constrain("load", [n], (j) =>
    sum(n, (i) => assign(i, j).times(data[4 * i + 3])).le(assign(j, j).times(data[4 * j + 2])),
  );
  model.constrain("link", [n, n], (i, j) => assign(i, j).le(assign(j, j)));
  return model;
}

/** After Chu and Beasley, with a tightness of a quarter. */
function knapsack(items: number, rows: number): Model {
  const random = new Random(1);
  const weights = Array.from({ length: rows }, () =>
    Array.from({ length: items }, () => random.integer(1, 1000)),
  );
  const meanWeight = (j: number): number => weights.reduce((total, row) => total + row[j], 0) / rows;
  const model = new Model();
  const take = model.binaries("take", [items]);
  model.maximize(sum(items, (j) => take(j).times(Math.round(meanWeight(j) + 500 * random.next()))));
  model.constrain("room", [rows], (i) =>
    sum(items, (j) => take(j).times(weights[i][j])).le(Math.round(weights[i].reduce((a, b) => a + b) / 4)),
  );
  return model;
}

/** After Beasley, with costs from 1 to 100. */
function setCovering(rows: number, sets: number, density: number): Model {
  const random = new Random(1);
  const model = new Model();
  const use = model.binaries("use", [sets]);
  model.minimize(sum(sets, (j) => use(j).times(random.integer(1, 100))));
  model.constrain("covered", [rows], () => sum(random.sample(sets, density * sets), (j) => use(j)).ge(1));
  return model;
}

/** Capacitated lot sizing with set-up times and costly overtime, after Trigeiro, Thomas and McClain. */
function lotSizing(P: number, T: number): Model {
  const random = new Random(1);
  const draw = (count: number, least: number, most: number): number[] =>
    Array.from({ length: count }, () => random.integer(least, most));
  const demand = Array.from({ length: P }, () =>
    draw(T, 0, 180).map((d, t) => (t < 4 && d % 4 === 0 ? 0 : d)),
  );
  const [setUpCost, setUpTime, holding] = [draw(P, 200, 1000), draw(P, 10, 50), draw(P, 1, 5)];
  const model = new Model();
  const setUp = model.binaries("setUp", [P, T]);
  const [make, stock] = ["make", "stock"].map((name) => model.variables(name, [P, T]));
  const overtime = model.variables("overtime", [T]);
  const running = sum(P, T, (p, t) => setUp(p, t).times(setUpCost[p]).plus(stock(p, t).times(holding[p])));
  model.minimize(running.plus(sum(T, (t) => overtime(t).times(100))));
  model.constrain("balance", [P, T], (p, t) =>
    make(p, t)
      .plus(t > 0 ? stock(p, t - 1) : 0)
      .minus(stock(p, t))
      .eq(demand[p][t]),
  );
  model.constrain("needsSetUp", [P, T], (p, t) =>
    make(p, t).le(setUp(p, t).times(demand[p].slice(t).reduce((a, b) => a + b))),
  );
  model.constrain("capacity", [T], (t) =>
    sum(P, (p) => make(p, t).plus(setUp(p, t).times(setUpTime[p]))).le(overtime(t).plus(102 * P)),
  );
  return model;
}

/** Builders by name. `data` is the folder of the public files. */
export function textbookModels(data: string): Record<string, () => Model> {
  const yang = ["30-200-1", "60-200-1", "60-300-1", "80-400-1"].map((name) => [
    `yang-${name}`,
    () => facilityLocation(join(data, `sscflp-yang/${name}.dat`)),
  ]);
  return {
    ...Object.fromEntries(yang),
    SJC4a: () => capacitatedMedians(join(data, "sjc/SJC4a.dat")),
    "knapsack-250x10": () => knapsack(250, 10),
    "knapsack-500x30": () => knapsack(500, 30),
    "covering-1000x10000": () => setCovering(1000, 10_000, 0.02),
    "lot-sizing-40x60": () => lotSizing(40, 60),
  };
}
