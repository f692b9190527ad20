import { afterEach, expect, test, vi } from "vitest";
import { mixedInstance } from "../../../../../scripts/mixed-instances.js";
import { MethodRun } from "../../../../../src/framework/method-run.js";
import { createInstance, readInstance } from "../../../../../src/problems/instance.js";
import { check } from "../../../../../src/problems/location/cpmp/check.js";
import { PartitioningMaster } from "../../../../../src/problems/location/cpmp/exact/master.js";
import { Prover, type ProverOptions } from "../../../../../src/problems/location/cpmp/exact/prover.js";
import type { ProofOptions } from "../../../../../src/problems/location/cpmp/exact/search-context.js";
import { SiteTree } from "../../../../../src/problems/location/cpmp/exact/site-tree.js";
import type { TimeBudget } from "../../../../../src/problems/location/cpmp/exact/time-budget.js";
import {
  type CpmpInstance,
  type CpmpSolution,
  costFunction,
  objectiveStep,
} from "../../../../../src/problems/location/cpmp/instance.js";
import { firstMultipliers } from "../../../../../src/problems/location/cpmp/lagrangean/first-multipliers.js";
import { solveInstance } from "../../../../../src/problems/solve.js";
import { Random } from "../../../../../src/runtime/random.js";
import { alone } from "../../../../../src/runtime/team.js";
import { list } from "../../../../support/cases.js";
import { dataFile, noData } from "../../../../support/data.js";
import { solveInline } from "../../../../support/solve.js";
import { tinyCase } from "../tiny.js";

afterEach(() => vi.restoreAllMocks());

/** The prover without any first solution or good multipliers, so that it has to do all the work itself. */
function bareProver(data: unknown, options?: ProverOptions<never>) {
  const instance = data as CpmpInstance;
  const run = new MethodRun<CpmpSolution>(
    // Far more than any case needs, so that a search which cannot end fails its test.
    { timeLimit: 30 },
    {
      team: alone,
      objectiveStep: objectiveStep(instance),
      check: (solution) => check(instance, solution),
      report() {},
    },
  );
  return { run, prover: new Prover(instance, run, firstMultipliers(instance), options) };
}

/** Tight enough for cuts and branching, under a mixture of options. */
function tightCase(seed: number) {
  const random = new Random(seed);
  const [clients, p] = [12, random.integer(3, 6)];
  const sites = seed % 3 === 0 ? 8 : clients;
  const demands = list(clients, () => random.below(20) * (seed % 2 ? 1 : 0.37));
  const share = demands.reduce((sum, demand) => sum + demand) / p;
  const point = () => [random.uniform(0, 100), random.uniform(0, 100)];
  return createInstance("cpmp", {
    p,
    demands,
    points: list(clients, point),
    sites: sites < clients ? list(sites, point) : undefined,
    selfService: seed % 3 === 1,
    capacity: list(sites, () => share * (seed % 4 ? 1.1 : random.uniform(0.8, 1.3))),
    weighted: seed % 5 === 0,
    openingCosts: list(sites, () => (seed % 7 < 2 ? random.below(40) : 0)),
    mustOpen: seed % 4 === 1 ? [2] : [],
    minLoad: seed % 5 === 2 ? 0.9 * share : 0,
  });
}

test("agrees with enumeration under every option, infeasible cases included", async () => {
  for (let seed = 1; seed <= 120; seed++) {
    const { instance, optimum } = await tinyCase(seed);
    const { run, prover } = bareProver(instance.data, {
      tree: (["columns", "sites", "columns", "auto"] as const)[seed % 4],
    });
    await prover.work();
    const results =
      seed % 3 ? [run.result()] : [run.result(), await solveInline(instance, { method: "exact" })];
    for (const { status, objective } of results) {
      expect(status, `seed ${seed}`).toBe(optimum === Infinity ? "infeasible" : "optimal");
      expect(objective ?? Infinity, `seed ${seed}`).toBeCloseTo(optimum, 6);
    }
  }
});

/** The optimum by dynamic programming over the sites, the number of medians and the set of clients served. */
function optimumOf(instance: CpmpInstance) {
  const { demands, capacities, openingCosts, mustOpen, minLoad, selfService, p } = instance;
  const cost = costFunction(instance);
  const everyone = 2 ** demands.length - 1;
  const total = (value: (client: number) => number) => {
    const sums = new Float64Array(everyone + 1);
    for (let set = 1; set <= everyone; set++)
      sums[set] = sums[set & (set - 1)] + value(31 - Math.clz32(set & -set));
    return sums;
  };
  const loads = total((client) => demands[client]);
  let best = Array.from({ length: p + 1 }, () => new Float64Array(everyone + 1).fill(Infinity));
  best[0][0] = 0;
  for (const [site, capacity] of capacities.entries()) {
    const costs = total((client) => cost(client, site));
    const next = best.map((row) => (mustOpen.includes(site) ? row.map(() => Infinity) : row.slice()));
    for (let set = 0; set <= everyone; set++) {
      if (
        loads[set] > capacity + 1e-9 ||
        loads[set] < minLoad - 1e-9 ||
        (selfService && !((set >> site) & 1))
      )
        continue;
      for (let rest = everyone ^ set, more = true; more; more = rest > 0, rest = (rest - 1) & ~set) {
        for (let k = 0; k < p; k++) {
          const value = best[k][rest] + costs[set] + openingCosts[site];
          if (value < next[k + 1][rest | set]) next[k + 1][rest | set] = value;
        }
      }
    }
    best = next;
  }
  return best[p][everyone];
}

test("agrees with dynamic programming on tight cases, and its bound holds at every pause", async () => {
  let branched = 0;
  for (let seed = 1; seed <= 16; seed++) {
    const { data } = await tightCase(seed);
    const optimum = optimumOf(data as CpmpInstance);
    // Cuts alone settle nearly all cases this small, so the tree needs them off.
    const variants: ProofOptions[] = [
      {},
      { cuts: "none" },
      { cuts: "none", dives: false },
      ...(seed < 4 ? [{ tree: "sites" } as const] : []),
    ];
    for (const options of variants) {
      const { run, prover } = bareProver(data, options);
      for (
        let spell = options.dives === false ? Infinity : 0.001;
        !(await prover.work(spell));
        spell *= 1.5
      ) {
        expect(run.bound).toBeLessThanOrEqual(optimum + 1e-6);
      }
      expect(run.result().status, `seed ${seed}`).toBe(optimum === Infinity ? "infeasible" : "optimal");
      expect(run.objective, `seed ${seed}`).toBeCloseTo(optimum, 3);
      if (options.dives === false && Number(run.details.nodes) > 1) branched++;
    }
  }
  expect(branched).toBeGreaterThan(1);
});

test("agrees with dynamic programming on mixtures of the rules", async () => {
  const statuses = new Set<string>();
  for (let seed = 1; seed <= 30; seed++) {
    const { data } = await createInstance("cpmp", mixedInstance(seed, 12));
    const optimum = optimumOf(data as CpmpInstance);
    const { run, prover } = bareProver(data, { tree: "columns", cuts: seed % 2 ? "all" : "none" });
    await prover.work();
    statuses.add(run.result().status);
    expect(run.objective, `seed ${seed}`).toBeCloseTo(optimum, 3);
  }
  expect(statuses).toEqual(new Set(["optimal", "infeasible"]));
});

test.each(["columns", "sites"] as const)("three provers share a tree over %s", async (tree) => {
  let helped = 0;
  for (const seed of [56, 163, 184]) {
    const { data } = await createInstance("cpmp", mixedInstance(seed, 12));
    const optimum = optimumOf(data as CpmpInstance);
    const threads = [0, 1, 2].map((index) =>
      bareProver(data, { tree, cuts: "none", dives: false, team: { ...alone, index, size: 3 } }),
    );
    while (!threads.every(({ run }) => run.stopped)) {
      if (threads[0].prover.hasWork) helped++;
      for (const { prover } of threads) if (prover.hasWork) await prover.work(Infinity, 1);
      const reports = threads.flatMap(({ prover }) => structuredClone(prover.report(true)) ?? []);
      for (const [index, { run, prover }] of threads.entries()) {
        prover.hear(reports.filter(({ sender }) => sender !== index));
        expect(run.bound).toBeLessThanOrEqual(optimum + 1e-6);
        for (const other of threads) if (other.run.best) run.offer(other.run.best);
      }
    }
    for (const { run } of threads) expect(run.objective, `seed ${seed}`).toBeCloseTo(optimum, 3);
  }
  expect(helped).toBeGreaterThan(0);
});

test("a thread without nodes gives up when another's solver fails, and claims nothing", async () => {
  const { data } = await createInstance("cpmp", mixedInstance(184, 12));
  vi.spyOn(SiteTree.prototype, "expand").mockImplementation(async function (this: SiteTree, node) {
    (this as unknown as { budget: TimeBudget }).budget.fail({ stoppedBy: "memory" });
    return [{ node, bound: 0 }];
  });
  const [idle, failing] = [0, 1].map((index) =>
    bareProver(data, { tree: "sites", team: { ...alone, index, size: 2 } }),
  );
  await failing.prover.work(Infinity, 1);
  expect([idle.prover.broken, failing.prover.broken]).toEqual([false, true]);
  idle.prover.hear([failing.prover.report(true)!]);
  expect([idle.prover.broken, idle.run.result().status]).toEqual([true, "unknown"]);
});

test.each([
  ["is branched on", {}, 1],
  ["gives up its turn if nothing is fractional", { shares: [] }, 0],
])("a node whose master never settles %s", async (_, changes, siblings) => {
  const { data } = await createInstance("cpmp", mixedInstance(184, 12));
  const { solve } = PartitioningMaster.prototype;
  vi.spyOn(PartitioningMaster.prototype, "solve").mockImplementation(function (
    this: PartitioningMaster,
    ...given
  ) {
    return { ...solve.apply(this, given), infeasibility: 1, ...changes };
  });
  const team = { ...alone, index: 1, size: 2 };
  const { run, prover } = bareProver(data, { tree: "columns", cuts: "none", dives: false, team });
  await prover.work(Infinity, 1);
  expect([run.stopped, prover.hasWork, prover.report(true)?.spare]).toEqual([false, true, siblings]);
});

test("two real threads repeat a run, and end with the proof", async () => {
  const instance = await createInstance("cpmp", mixedInstance(184, 12));
  const parameters = { tree: "columns", cuts: "none", dives: false } as const;
  const solve = () => solveInstance(instance, { method: "exact", parameters, threads: 2, iterations: 100 });
  const [first, second] = [await solve(), await solve()];
  const objective = expect.closeTo(optimumOf(instance.data as CpmpInstance));
  expect(first).toMatchObject({ status: "optimal", objective });
  expect([second.solution, second.details]).toEqual([first.solution, first.details]);
});

test.each([
  ["equal-demands", 13911.6],
  ["few-sites", 18435.5],
  ["fractional-demands", 81.77],
  ["minimum-load", Infinity],
])("settles the mixture %s as HiGHS does", async (name, optimum) => {
  const instance = await readInstance("cpmp", `test/fixtures/mixed/${name}.json`);
  const { status, objective } = await solveInline(instance, { method: "exact", iterations: 2000 });
  expect(status).toBe(optimum === Infinity ? "infeasible" : "optimal");
  expect(objective ?? Infinity).toBeCloseTo(optimum, 3);
});

test("ends where whole sets of clients tie among whole sites", async () => {
  // Each client is as near to two of the five sites, in a ring, so the master's values tend to halves.
  const distances = Array.from({ length: 5 }, (_, i) =>
    [0, 1, 2, 3, 4].map((j) => (j === i || j === (i + 1) % 5 ? 1.5 : 9)),
  );
  const { data } = await createInstance("cpmp", { distances, p: 5, capacity: 1, selfService: false });
  const { run, prover } = bareProver(data, { tree: "columns" });
  expect([await prover.work(), run.objective]).toEqual([true, 7.5]);
});

test("proves that demands which fit in total cannot be packed", async () => {
  // Each site holds two of the seven clients, although the capacities add up to more than the demands.
  const points = Array.from({ length: 7 }, (_, i) => [i, i % 3]);
  const instance = await createInstance("cpmp", { p: 3, points, demands: points.map(() => 4), capacity: 11 });
  const { run, prover } = bareProver(instance.data);
  expect(await prover.work()).toBe(true);
  expect(run.result().status).toBe("infeasible");
});

test("the same seed and iterations give the same result", async () => {
  const instance = await tightCase(4);
  const solve = () => solveInline(instance, { method: "exact", iterations: 2 });
  const [first, second] = [await solve(), await solve()];
  expect([second.bound, second.solution]).toEqual([first.bound, first.solution]);
});

test.skipIf(noData).each([
  ["ceselli/p1650-8.txt", 353],
  ["ceselli/p40100-12.txt", 377],
  ["sjc/SJC1.dat", 17288.99],
])("proves the published optimum of %s", async (file, optimum) => {
  const { status, objective } = await solveInline(await readInstance("cpmp", dataFile(file)), {
    method: "exact",
    timeLimit: 100,
  });
  expect(status).toBe("optimal");
  expect(objective).toBeCloseTo(optimum, 2);
});

test("tiny distances among many huge ones give the same optimum as in ordinary units", async () => {
  for (let seed = 1; seed <= 10; seed++) {
    const random = new Random(seed);
    const rows = Array.from({ length: 12 }, (_, client) =>
      Array.from({ length: 5 }, (_, site) =>
        site === client % 5 || site === (client + 1) % 5 ? random.uniform(1, 100) : 1e9,
      ),
    );
    const demands = rows.map(() => random.integer(1, 9));
    const capacity = Math.ceil(demands.reduce((sum, demand) => sum + demand) / 5) + 2;
    // Each client has two sites, so 2¹² assignments hold all that use no huge distance.
    let optimum = Infinity;
    for (let choice = 0; choice < 1 << 12; choice++) {
      const loads = [0, 0, 0, 0, 0];
      let cost = 0;
      for (const [client, row] of rows.entries()) {
        const site = (client + ((choice >> client) & 1)) % 5;
        loads[site] += demands[client];
        cost += row[site];
      }
      if (Math.max(...loads) <= capacity) optimum = Math.min(optimum, cost);
    }
    if (optimum === Infinity) continue;
    const distances = rows.map((row) => row.map((distance) => distance * 1e-9));
    const { data } = await createInstance("cpmp", { distances, demands, capacity, p: 5 });
    const { run, prover } = bareProver(data, { tree: "sites" });
    await prover.work();
    expect(run.objective * 1e9).toBeCloseTo(optimum, 3);
  }
});
