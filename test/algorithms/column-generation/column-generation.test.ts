import { describe, expect, test, vi } from "vitest";
import {
  branchAndPrice,
  type Column,
  type Decision,
  type Decomposition,
  generateColumns,
  loadSolver,
  Model,
  sum,
} from "../../../src/index.js";
import { Random } from "../../../src/runtime/random.js";

interface Bundle {
  readonly agent: number;
  readonly jobs: number[];
}

interface Arc extends Decision<Bundle> {
  allows(bundle: Bundle): boolean;
}

/** A generalised assignment problem, whose pricer looks through every bundle of jobs that fits an agent. */
function assignment(seed: number, { direction = 1, linked = false, unit = 1 } = {}) {
  const random = new Random(seed);
  const [agents, jobs] = [3, 7];
  const table = (most: number) =>
    Array.from({ length: agents }, () => Array.from({ length: jobs }, () => random.integer(1, most)));
  const costs = table(30).map((row) => row.map((cost) => cost * unit));
  const weights = table(9);
  const capacity = random.integer(7, 12);

  const master = new Model("assignment");
  if (direction < 0) master.maximize(0);
  const done = master.constrain("done", [jobs], () => sum([]).eq(1));
  const once = master.constrain("once", [agents], () => sum([]).le(1));
  const gives = linked ? master.binaries("gives", [agents, jobs]) : undefined;
  const link = gives && master.constrain("link", [agents, jobs], (a, j) => gives(a, j).eq(0));

  const all: Column<Bundle>[] = [];
  for (let agent = 0; agent < agents; agent++) {
    for (let mask = 1; mask < 2 ** jobs; mask++) {
      const bundle = [...costs[agent].keys()].filter((j) => (mask >> j) & 1);
      if (bundle.reduce((load, j) => load + weights[agent][j], 0) > capacity) continue;
      const entries = [once(agent), ...bundle.map((j) => done(j))].map((row) => [row, 1] as const);
      all.push({
        cost: bundle.reduce((cost, j) => cost + costs[agent][j], 0),
        entries: [...entries, ...(link ? bundle.map((j) => [link(agent, j), -1] as const) : [])],
        data: { agent, jobs: bundle },
        block: agent,
      });
    }
  }
  const problem: Decomposition<Bundle, Arc> = {
    master,
    multiplicity: 1,
    worstObjective: direction > 0 ? 30 * jobs * unit : 0,
    price({ reducedCost, decisions }) {
      const allowed = all.filter(({ data }) => decisions.every((arc) => arc.allows(data)));
      allowed.sort((a, b) => direction * (reducedCost(a) - reducedCost(b)));
      const columns = costs.flatMap((_, agent) => allowed.find(({ block }) => block === agent) ?? []);
      return { columns, exact: true };
    },
  };

  const search = (job: number, loads: number[]): number => {
    if (job === jobs) return 0;
    const values = loads.map((load, a) =>
      load + weights[a][job] > capacity
        ? Infinity
        : direction * costs[a][job] + search(job + 1, loads.with(a, load + weights[a][job])),
    );
    return Math.min(...values);
  };
  return { problem, all, done, optimum: direction * search(0, [0, 0, 0]) };
}

const branchOnArcs: Decomposition<Bundle, Arc>["branch"] = ({ columns }) => {
  for (const { agent, jobs } of columns.map(({ column }) => column.data)) {
    for (const job of jobs) {
      const has = (bundle: Bundle) => bundle.jobs.includes(job);
      const share = columns
        .filter(({ column: { data } }) => data.agent === agent && has(data))
        .reduce((total, { value }) => total + value, 0);
      if (share > 1 - 1e-6) continue;
      return [true, false].map((gets) => ({
        allows: (bundle) => !has(bundle) || (bundle.agent === agent) === gets,
      }));
    }
  }
  return undefined;
};

/** The relaxation with every column written out. */
async function relaxation(all: Column<Bundle>[], direction: number) {
  const model = new Model();
  const use = model.variables("use", [all.length]);
  model.minimize(sum(all.length, (k) => use(k).times(direction * all[k].cost)));
  model.constrain("done", [7], (j) =>
    sum(all.length, (k) => (all[k].data.jobs.includes(j) ? use(k) : 0)).eq(1),
  );
  model.constrain("once", [3], (a) => sum(all.length, (k) => (all[k].block === a ? use(k) : 0)).le(1));
  const session = (await loadSolver()).open(model.compile());
  const { status, objective } = session.solve();
  session.dispose();
  return status === "optimal" ? direction * objective : null;
}

describe.each([1, -1])("in direction %i", (direction) => {
  test.each([{}, { smoothing: 0 }, { smoothing: 0.8, mostColumns: 3 }])(
    "column generation with %o reaches the full relaxation, with valid bounds on the way",
    async (options) => {
      for (let seed = 1; seed <= 8; seed++) {
        const { problem, all } = assignment(seed, { direction, linked: seed % 2 === 0 });
        const value = await relaxation(all, direction);
        const result = await generateColumns(problem, options);
        expect(result.status).toBe(value === null ? "infeasible" : "optimal");
        if (value === null) continue;
        expect(result.objective).toBeCloseTo(value, 6);
        const bounds = result.trace.flatMap(({ bound }) => bound ?? []);
        expect(new Set(bounds).size).toBeGreaterThan(1);
        for (const bound of bounds) expect(direction * (bound - value)).toBeLessThan(1e-6);
      }
    },
  );

  test.each(["variables", "decisions"])("branching on %s agrees with enumeration", async (rule) => {
    const seen = new Set<string>();
    for (let seed = 1; seed <= 30; seed++) {
      const unit = [1, 1e-6, 1e6][seed % 3];
      const { problem, optimum } = assignment(seed, { direction, linked: rule === "variables", unit });
      const branch = rule === "decisions" ? branchOnArcs : undefined;
      const result = await branchAndPrice({ ...problem, branch }, { heuristics: seed % 5 === 0 });
      expect(result.status, `seed ${seed}`).toBe(Number.isFinite(optimum) ? "optimal" : "infeasible");
      if (result.solution) expect(result.objective! / unit).toBeCloseTo(optimum / unit, 5);
      seen.add(Number(result.details?.nodes) > 1 ? "branched" : result.status);
    }
    expect(seen).toEqual(new Set(["optimal", "infeasible", "branched"]));
  });
});

test("the duals of the result price out every column", async () => {
  const { problem, all } = assignment(2);
  const { variables } = (await generateColumns(problem)).solution!;
  for (const { cost, entries } of all) {
    expect(
      entries.reduce((reduced, [row, value]) => reduced - value * variables.dual(row), cost),
    ).toBeGreaterThan(-1e-6);
  }
});

test("a heuristic pricer running dry proves nothing", async () => {
  const { problem, all } = assignment(2);
  const lazy = { ...problem, columns: all, price: () => ({ columns: [], exact: false }) };
  expect(await generateColumns(lazy)).toMatchObject({ status: "feasible", bound: null });
  expect(await branchAndPrice(lazy)).toMatchObject({ status: "feasible", bound: null });
});

test("without a way to branch, the root's bound stands beside the heuristics' solution", async () => {
  let open = 0;
  for (let seed = 1; seed <= 30; seed++) {
    const { problem, all, optimum } = assignment(seed);
    const { status, bound, message } = await branchAndPrice(problem);
    if (status === "infeasible") {
      expect(optimum).toBe(Infinity);
      continue;
    }
    const value = await relaxation(all, 1);
    expect([bound, value]).toEqual([expect.any(Number), expect.any(Number)]);
    expect(bound).toBeGreaterThanOrEqual(value! - 1e-6);
    expect(bound).toBeLessThan(optimum + 1e-6);
    if (status !== "feasible") continue;
    open++;
    expect(message).toContain("could not be split");
  }
  expect(open).toBeGreaterThan(0);
});

test("without worstObjective, rows that cannot be met are not called infeasible", async () => {
  const master = new Model();
  master.constrain("impossible", sum([]).ge(1));
  const result = await generateColumns({ master, price: () => ({ columns: [], exact: true }) });
  expect(result.status).toBe("unknown");
  expect(result.message).toContain("worstObjective");
});

test("a column that pays without limit makes the master unbounded", async () => {
  const master = new Model();
  const row = master.constrain("least", sum([]).ge(1));
  const price = () => ({ columns: [{ cost: -1, entries: [[row, 1] as const], data: 0 }], exact: true });
  expect((await generateColumns({ master, price })).status).toBe("unbounded");
});

test("limits end the run with a valid bound", async () => {
  const { problem, optimum } = assignment(2);
  const result = await generateColumns(problem, { iterations: 3 });
  expect(result).toMatchObject({ stoppedBy: "iterations", details: { iterations: 3 } });
  expect(result.bound).toEqual(expect.any(Number));
  expect(result.bound).toBeLessThan(optimum);
  expect((await branchAndPrice(problem, { timeLimit: 0 })).stoppedBy).toBe("time-limit");
});

test("Farkas pricing proves infeasibility without worstObjective", async () => {
  let proofs = 0;
  for (let seed = 1; seed <= 30; seed++) {
    const { problem, all } = assignment(seed, { direction: seed % 2 ? 1 : -1 });
    const result = await generateColumns({
      ...problem,
      worstObjective: undefined,
      priceFarkas: problem.price,
    });
    expect(result.status).toBe((await relaxation(all, 1)) === null ? "infeasible" : "optimal");
    if (result.status === "infeasible") proofs++;
  }
  expect(proofs).toBeGreaterThan(0);
});

test("a cutoff prunes like a solution, and ends as the bound", async () => {
  const { problem, optimum } = assignment(2, { linked: true });
  const tied = await branchAndPrice(problem, { cutoff: () => optimum });
  expect(tied).toMatchObject({ status: "unknown", solution: null, bound: optimum });
  const heard: number[] = [];
  const onSolution = ({ objective }) => heard.push(objective);
  const beaten = await branchAndPrice(problem, { cutoff: () => optimum + 1, onSolution });
  expect(beaten).toMatchObject({ status: "optimal", objective: optimum });
  expect(heard).toEqual([optimum]);
});

test.each([generateColumns, branchAndPrice])("%o takes its options as every driver does", async (driver) => {
  const { problem } = assignment(2, { linked: true });
  const highs = await loadSolver();
  const open = vi.fn(highs.open);
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const byObject = await driver(problem, { solver: { ...highs, open } });
  expect(open).toHaveBeenCalledOnce();
  const byName = await driver(problem, { solver: "highs", timelimit: 1 } as never);
  expect(byName).toMatchObject({ status: "optimal", objective: byObject.objective });
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('Did you mean "timeLimit"?'));
  warn.mockRestore();

  const fault = new RangeError("mine");
  await expect(driver({ ...problem, price: () => Promise.reject(fault) })).rejects.toBe(fault);
  problem.master.lazy("later", () => []);
  await expect(driver(problem)).rejects.toThrow('cannot honour the lazy family "later"');
});

test("a faulty column is named", async () => {
  const { problem, done } = assignment(2);
  const foreign = new Model().constrain("row", sum([]).eq(1));
  const pricing = (cost: number, entries: Column<Bundle>["entries"]) =>
    generateColumns({
      ...problem,
      price: () => ({ columns: [{ cost, entries, data: { agent: 0, jobs: [] } }], exact: true }),
    });
  await expect(pricing(NaN, [])).rejects.toThrow("has the cost NaN");
  await expect(pricing(1, [[done(3), Infinity]])).rejects.toThrow('Infinity in row "done[3]"');
  await expect(pricing(1, [[foreign, 1]])).rejects.toThrow("one of the master's constraints");
});

test("a big-M in the master is not drawn from rows that still lack their columns", async () => {
  const master = new Model();
  const bought = master.variable("bought", { lower: 2, semiContinuous: true });
  // Alone, this row would hold `bought` to 3. With the column it may reach 8.
  const room = master.constrain("room", bought.le(3));
  const once = master.constrain("once", sum([]).le(1));
  master.maximize(bought);
  const entries = [[room, -5] as const, [once, 1] as const];
  const problem = { master, price: () => ({ columns: [{ cost: -1, entries, data: 0 }], exact: true }) };
  await expect(branchAndPrice(problem)).rejects.toThrow(/"bought" needs a big-M/);
  master.setBounds(bought, 2, 20);
  expect(await branchAndPrice(problem)).toMatchObject({ status: "optimal", objective: 7 });
});

test("a ray does not make a master unbounded whose rows cannot be met", async () => {
  const master = new Model();
  master.maximize(master.variable("gain"));
  master.constrain("never", sum([]).eq(1));
  const { status } = await generateColumns({ master, price: () => ({ columns: [], exact: true }) });
  expect(status).toBe("unknown");
});

test("the first column may cost a billion", async () => {
  const master = new Model();
  const columns = [{ cost: 1e9, entries: [[master.constrain("need", sum([]).ge(1)), 1] as const], data: 0 }];
  const result = await generateColumns({ master, price: () => ({ columns, exact: true }) });
  expect(result).toMatchObject({ status: "optimal", objective: 1e9 });
});

test.each([1e7, 1e8, 1e9])(
  "a binary that a big-M of %d leaves near 0 is branched on, not rounded",
  async (big) => {
    const master = new Model();
    const [open, made] = [master.binary("open"), master.variable("made")];
    master.minimize(open.times(100));
    master.constrain("setup", made.le(open.times(big)));
    const need = master.constrain("need", made.ge(5));
    const bought = { cost: 30, entries: [[need, 1] as const], data: 0 };
    const result = await branchAndPrice({ master, price: () => ({ columns: [bought], exact: true }) });
    expect(result).toMatchObject({ status: "optimal", objective: 100 });
  },
);

test("a setting or a bound that makes no sense is named", async () => {
  const { problem } = assignment(2);
  await expect(branchAndPrice(problem, { order: "depth_first" as never })).rejects.toThrow(
    'Did you mean "depth-first"?',
  );
  await expect(generateColumns(problem, { mostColumns: -1 })).rejects.toThrow('"mostColumns" must be');
  await expect(generateColumns(problem, { poolLife: NaN })).rejects.toThrow('"poolLife" must be');
  const price = () => ({ columns: [], exact: false, bound: NaN });
  await expect(branchAndPrice({ ...problem, price })).rejects.toThrow("The pricer gave the bound NaN");
});
