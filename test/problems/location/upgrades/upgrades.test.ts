import { expect, test } from "vitest";
import { checkSolution, createInstance, readInstance } from "../../../../src/problems/instance.js";
import { PartBound } from "../../../../src/problems/location/upgrades/auto/part-bound.js";
import { options } from "../../../../src/problems/location/upgrades/input.js";
import type { UpgradesInstance } from "../../../../src/problems/location/upgrades/instance.js";
import { problem } from "../../../../src/problems/location/upgrades/problem.js";
import { read } from "../../../../src/problems/location/upgrades/read.js";
import { Routes } from "../../../../src/problems/location/upgrades/routes.js";
import { Random } from "../../../../src/runtime/random.js";
import { list, sum } from "../../../support/cases.js";
import { dataFile, noData } from "../../../support/data.js";
import { contextOf, sourceOf } from "../../../support/files.js";
import { agrees, solveFully, subsets } from "../shared/uncapacitated/tiny.js";

/** A network with many ties in time, and the value of any medians by Bellman and Ford from all of them at once. */
async function tinyCase(seed: number) {
  const random = new Random(seed);
  const nodes = random.integer(2, 8);
  const arcs = list(random.integer(nodes, 4 * nodes), () => {
    const cost = random.uniform(1, 20);
    return {
      from: random.below(nodes),
      to: random.below(nodes),
      time: random.integer(1, 3),
      cost,
      limit: cost * random.next(),
    };
  });
  const input = {
    arcs,
    demands: list(nodes, () => random.below(6)),
    p: random.integer(1, Math.min(4, nodes)),
    budget: 6 * random.below(5),
    maxDistance: seed % 3 ? undefined : random.integer(1, 4),
  };
  const costOf = (medians: number[]) => {
    const labels = list(nodes, (node) => ({
      time: medians.includes(node) ? 0 : Infinity,
      cost: 0,
      path: [] as number[],
    }));
    for (let pass = 0; pass < nodes; pass++) {
      arcs.forEach(({ from, to, time, cost }, arc) => {
        const next = {
          time: labels[from].time + time,
          cost: labels[from].cost + cost,
          path: [...labels[from].path, arc],
        };
        if (next.time < labels[to].time || (next.time === labels[to].time && next.cost < labels[to].cost))
          labels[to] = next;
      });
    }
    if (labels.some(({ time }) => time > (input.maxDistance ?? Number.MAX_VALUE))) return Infinity;
    const loads = arcs.map((arc, k) => ({
      ...arc,
      load: sum(labels.map(({ path }, node) => (path.includes(k) ? input.demands[node] : 0))),
    }));
    let left = input.budget;
    return sum(
      loads
        .sort((a, b) => b.load - a.load)
        .map(({ load, cost, limit }) => {
          const fall = Math.min(left, limit);
          left -= fall;
          return load * (cost - fall);
        }),
    );
  };
  const sets = subsets(nodes, input.p);
  return {
    input,
    sets,
    costOf,
    instance: await createInstance("upgrades", input),
    optimum: Math.min(...sets.map(costOf)),
  };
}

test.each([
  ["auto", 120],
  ["search-space", 60],
  ["mip", 25],
])("%s proves tiny optima, or that some node is always out of reach", async (method, seeds) => {
  for (let seed = 1; seed <= seeds; seed++) {
    const { instance, optimum } = await tinyCase(seed);
    const { status, objective } = await solveFully(instance, { method });
    expect(status, `seed ${seed}`).toBe(optimum === Infinity ? "infeasible" : "optimal");
    expect(optimum === Infinity || agrees(objective, optimum), `seed ${seed}`).toBe(true);
  }
});

test("the bound of a part holds for every set in it, at any price of the budget", async () => {
  for (let seed = 1; seed <= 80; seed++) {
    const { instance, input, sets, costOf } = await tinyCase(seed);
    const bounder = new PartBound(new Routes(instance.data as UpgradesInstance));
    const medians = list(seed % input.p, (k) => k);
    const candidates = list(input.demands.length, (k) => k).slice(medians.length);
    const multipliers = new Float64Array(input.demands.length);
    const { base, gains } = bounder.estimate(
      { medians, candidates, multipliers },
      { price: seed % 7, steps: 30, target: 500 },
    );
    for (const set of sets.filter((each) => medians.every((median) => each.includes(median)))) {
      const bound = base - sum(set.slice(medians.length).map((node) => gains[node - medians.length]));
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(costOf(set) + 1e-7);
    }
  }
});

test("greedy adds the best median each time, and GRASP finds the optimum", async () => {
  for (let seed = 1; seed <= 40; seed++) {
    const { instance, input, optimum, costOf } = await tinyCase(seed);
    if (optimum === Infinity) continue;
    expect(agrees((await solveFully(instance, { method: "grasp" })).objective, optimum), `seed ${seed}`).toBe(
      true,
    );
    if (input.p !== 2) continue;
    const singles = input.demands.map((_, node) => costOf([node]));
    const first = singles.indexOf(Math.min(...singles));
    if (singles[first] === Infinity) continue;
    const best = Math.min(
      ...input.demands.map((_, node) => (node === first ? Infinity : costOf([first, node]))),
    );
    expect((await solveFully(instance, { method: "greedy" })).objective, `seed ${seed}`).toBeCloseTo(best, 6);
  }
});

test("the search-space graph links each set to its best neighbour, and its basins hold every set", async () => {
  const instance = await readInstance("upgrades", "instances/network-20.txt", { p: 2 });
  const { details } = await solveFully(instance, { method: "search-space", parameters: { graph: true } });
  const graph = details!.graph as { medians: number[]; objective: number; next: number | null }[];
  expect(new Set(graph.map(({ medians }) => medians.join())).size).toBe(190);
  for (const { medians, objective, next } of graph) {
    const neighbours = graph.filter((other) => other.medians.some((median) => medians.includes(median)));
    expect(next === null ? objective : graph[next].objective).toBe(
      Math.min(...neighbours.map((other) => other.objective)),
    );
  }
  expect(sum((details!.basins as { size: number }[]).map(({ size }) => size))).toBe(190);
  expect(details!.localOptima).toBe(graph.filter(({ next }) => next === null).length);
});

const fork = {
  arcs: [
    { from: 0, to: 1, time: 0.1, cost: 4 },
    { from: 1, to: 2, time: 0.2, cost: 2 },
    { from: 3, to: 2, time: 0.3, cost: 9 },
  ],
  demands: [1, 1, 1, 1],
  p: 2,
  budget: 2.5,
};
const sound = {
  medians: [0, 3],
  assignment: [0, 0, 0, 3],
  upgrades: [
    { arc: 0, amount: 2 },
    { arc: 1, amount: 0.5 },
  ],
};

test("0.1 + 0.2 ties with 0.3, the cheaper path wins, and the busier arc is upgraded first", async () => {
  expect(await solveFully(await createInstance("upgrades", fork))).toMatchObject({
    objective: 5.5,
    solution: sound,
  });
});

test.each([
  [{ assignment: [0, 0, 3, 3] }, "serves node 2 from node 3, but node 0 reaches it first"],
  [{ upgrades: [{ arc: 2, amount: 3 }] }, "take 3, but the budget is 2.5"],
  [{ upgrades: [{ arc: 1, amount: 1.5 }] }, "arc 1 falls by 1.5, which is not from 0 to 1"],
  [{ medians: [0, 1], assignment: [0, 1, 1, 1] }, "No median has a path to node 3"],
  [{ upgrades: [{ arc: 3, amount: 1 }] }, "upgrades arc 3, but there are 3 arcs"],
])("the checker finds the fault in %j", async (change, message) => {
  const { violations } = await checkSolution(await createInstance("upgrades", fork), { ...sound, ...change });
  expect(violations.join()).toContain(message);
});

test("a table of arcs takes its demands from a table of nodes", async () => {
  const arcs = sourceOf("From;To;Time;Cost;Limit\nb;a;1,5;4;\na;c;2;6;1\n");
  const settings = options.parse({ p: 1, budget: 3, nodes: "nodes.csv", symmetric: true });
  const instance = await read(arcs, settings, contextOf({ "nodes.csv": "name,demand\na,5\nb,6\nc,7\n" }));
  expect([
    instance.ids,
    ...[instance.demands, instance.tails, instance.times, instance.limits].map((each) => [...each]),
  ]).toEqual([
    ["a", "b", "c"],
    [5, 6, 7],
    [1, 0, 0, 2],
    [1.5, 2, 1.5, 2],
    [2, 1, 2, 1],
  ]);
  await expect(read(arcs, settings, contextOf({ "nodes.csv": "id,demand\na,5\nb,6\n" }))).rejects.toThrow(
    'line 3: Node "c" is not in',
  );
  for (const [row, message] of [
    [",8", /line 5: .*an id/],
    ["a,8", /line 5: The id "a" is taken/],
  ] as const) {
    const context = contextOf({ "nodes.csv": `id,demand\na,5\nb,6\nc,7\n${row}\n` });
    await expect(read(arcs, settings, context)).rejects.toThrow(message);
  }
});

test.each([
  ["2\n1\n3\n5\n1 2 1 1 1\n1 1\n", "p is 3, but must be from 1 to the number of nodes, 2"],
  ["2\n2\n1\n5\n1 2 1 1 1\n1 1\n", "promises 2 arcs, but there are 1"],
  ["2\n1\n1\n5\n1 2 1 -1 1\n1 1\n", "line 5: Expected the time of an arc"],
  ["1000000000\n1\n1\n5\n", "the number of nodes"],
  ["from,to,time,cost\na,b,1,1\n", "Give -p"],
])("a bad file is named: %j", async (text, message) => {
  await expect(readInstance("upgrades", sourceOf(text))).rejects.toThrow(message);
});

test.skipIf(noData)("a published file has its published optimum", async () => {
  const instance = await readInstance("upgrades", dataFile("ipmu/R/n20/AUpdata_ta_ca_20_100_2_100_1.txt"));
  expect((await solveFully(instance)).objective).toBeCloseTo(14052.9505, 3);
});

test("the formulation is right where costs are far below the solver's tolerances", async () => {
  // From node 0 the whole of the second arc's cost is saved, and half of the first's.
  const arcs = [
    { from: 0, to: 1, time: 1, cost: 2e-10 },
    { from: 0, to: 2, time: 1, cost: 8e-10, limit: 8e-10 },
    { from: 1, to: 0, time: 1, cost: 1e-10, limit: 0 },
  ];
  const instance = await createInstance("upgrades", { arcs, demands: [3, 1, 5], p: 1, budget: 9e-10 });
  const { status, objective } = await solveFully(instance, { method: "mip" });
  expect(status).toBe("optimal");
  expect(Number(objective) / 1e-10).toBeCloseTo(1, 6);
});

test("flags name the columns, and the table that is written has the upgrades", async () => {
  const table = sourceOf("von,nach,Zeit,Preis\nA,B,1,10\nB,C,1,6\n");
  const columns = { fromColumn: "von", toColumn: "nach", timeColumn: "Zeit", costColumn: "Preis" };
  const instance = await readInstance("upgrades", table, { p: 1, budget: 4, ...columns });
  const { objective, solution } = await solveFully(instance);
  // Only A reaches all. The arc to B carries two units and takes the whole budget.
  expect(objective).toBe(2 * (10 - 4) + 6);
  const csv = problem.writers?.csv(instance.data as UpgradesInstance, solution!);
  expect(csv?.trim().split(/\r?\n/).slice(1)).toEqual(["A,A,1,,0", "B,A,1,A,4", "C,A,1,,0"]);
  await expect(readInstance("upgrades", table, { p: 1, budget: 4 })).rejects.toThrow("--from-column");
});

test("a maximum distance limits the time of a path, whose decimals add up exactly", async () => {
  const arcs = [
    { from: 0, to: 1, time: 0.1, cost: 9 },
    { from: 1, to: 2, time: 0.2, cost: 9 },
  ];
  const violationsAt = async (maxDistance: number) => {
    const instance = await createInstance("upgrades", {
      arcs,
      demands: [1, 1, 1],
      p: 1,
      budget: 0,
      maxDistance,
    });
    return (await checkSolution(instance, { medians: [0], assignment: [0, 0, 0], upgrades: [] })).violations;
  };
  expect(await violationsAt(0.3)).toEqual([]);
  expect(await violationsAt(0.29)).toEqual([
    "No median has a path to node 2 within the maximum distance of 0.29.",
  ]);
  const table = sourceOf("from,to,time,cost\na,b,1,1\n");
  expect(
    (await read(table, options.parse({ p: 1, budget: 0, maxDistance: 4 }), contextOf())).maxDistance,
  ).toBe(4);
});

test("auto names the node that is out of reach", async () => {
  const arc = (to: number, time: number) => ({ from: 0, to, time, cost: 1, limit: 0 });
  const input = { arcs: [arc(1, 1), arc(2, 5)], demands: [1, 1, 1], p: 1, budget: 0, maxDistance: 2 };
  const { status, message } = await solveFully(await createInstance("upgrades", input), { method: "auto" });
  expect(status).toBe("infeasible");
  expect(message).toContain("leaves node 2 out of reach");
});
