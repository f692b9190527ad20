import { expect, test } from "vitest";
import { data, facilityLocation } from "../../../models/facility-location.js";
import { benders, solve } from "../../../src/algorithms/solve.js";
import { Model, readModel, sum } from "../../../src/model/index.js";
import { Random } from "../../../src/runtime/random.js";
import { missing } from "../../support/programs.js";

const facilities = () => facilityLocation(data);

/** Arcs are bought on a ring with chords, and each commodity is routed over them. Most designs are infeasible. */
function networkDesign(seed: number, { nodes = 7, commodities = 5, capacity = Infinity } = {}) {
  const random = new Random(seed);
  const arcs = Array.from({ length: 3 * nodes }, (_, a) => ({
    from: a % nodes,
    to: (a + [1, 3, nodes - 1][Math.floor(a / nodes)]) % nodes,
    length: random.integer(1, 9),
  }));
  const trips = Array.from({ length: commodities }, (_, k) => [
    k,
    (k + random.integer(1, nodes - 1)) % nodes,
  ]);
  const model = new Model();
  const buy = model.binaries("buy", [arcs.length]);
  const flow = model.variables("flow", [commodities, arcs.length]);
  const load = (a: number) => sum(commodities, (k) => flow(k, a));
  model.minimize(sum(arcs.length, (a) => buy(a).times(4).plus(load(a)).times(arcs[a].length)));
  model.constrain("balance", [commodities, nodes], (k, i) =>
    sum(arcs.length, (a) => flow(k, a).times(Number(arcs[a].from === i) - Number(arcs[a].to === i))).eq(
      Number(trips[k][0] === i) - Number(trips[k][1] === i),
    ),
  );
  model.constrain("load", [arcs.length], (a) => load(a).le(buy(a).times(Math.min(capacity, commodities))));
  return model;
}

test.each([
  [Infinity, 5],
  [2, 1],
])(
  "network design with capacity %d has the solver's optimum, in %d subproblems",
  async (capacity, subproblems) => {
    for (let seed = 0; seed < 4; seed++) {
      const model = networkDesign(seed, { capacity });
      const result = await benders(model);
      expect(result).toMatchObject({ status: "optimal", details: { subproblems } });
      expect(result.objective).toBeCloseTo(Number((await solve(model)).objective), 5);
      expect(result.details?.feasibilityCuts).toBeGreaterThan(0);
    }
  },
);

test("a two-stage program has a subproblem for each scenario, and its master may be continuous", async () => {
  // A newsvendor who buys at 3 and sells at 5 orders the 40% quantile of the demand.
  const demands = [10, 20, 30, 40, 50, 60, 70];
  const model = new Model();
  const order = model.variable("order");
  const sold = model.variables("sold", [7], { upper: (s) => demands[s] });
  model.maximize(
    sum(sold)
      .times(5 / 7)
      .minus(order.times(3)),
  );
  model.constrain("stock", [7], (s) => sold(s).le(order));
  const result = await benders(model, { master: order });
  expect(result).toMatchObject({ status: "optimal", details: { subproblems: 7, masterVariables: 1 } });
  expect(result.solution?.value(order)).toBeCloseTo(30, 5);
});

test.for(["highs-native", "scip", "cbc"] as const)("the master may go to %s", async (solver, { skip }) => {
  skip(missing(solver === "highs-native" ? "highs" : solver));
  expect(await benders(facilities().model, { solver })).toMatchObject({ status: "optimal", objective: 304 });
});

test("it runs on another thread where a signal must be heard", async () => {
  const result = await benders(facilities().model, { signal: new AbortController().signal });
  expect(result).toMatchObject({ status: "optimal", objective: 304, details: { subproblems: 1 } });
});

test("only solutions better than the cutoff count", async () => {
  expect((await benders(facilities().model, { cutoff: 305 })).objective).toBeCloseTo(304, 6);
  expect(await benders(facilities().model, { cutoff: 303.5 })).toMatchObject({ status: "infeasible" });
});

test("a start is the first solution, and a whole one survives any limit", async () => {
  const { model } = facilities();
  const start = { "open[0]": 1, "open[1]": 1, "open[3]": 1 };
  const { trace, solution } = await benders(model, { start });
  expect(trace.find(({ objective }) => objective !== null)?.objective).toBeCloseTo(304, 6);
  expect((await benders(model, { start: solution, timeLimit: 0 })).objective).toBeCloseTo(304, 6);
});

test("the model's own lazy rows hold, if they lie in the master", async () => {
  const { model, open, share } = facilities();
  const listed = facilities();
  listed.model.constrain("few", sum(listed.open).le(2));
  model.lazy("few", () => sum(open).le(2));
  expect((await benders(model)).objective).toBeCloseTo(Number((await solve(listed.model)).objective), 6);
  model.lazy("spread", () => sum(4, (j) => share(0, j).times(j)).ge(2.5));
  await expect(benders(model)).rejects.toThrow(/lazy family "spread" has a row with "share\[0,\d]"/);
});

test("a whole objective in the billions is found to the unit", async () => {
  const model = await readModel("test/fixtures/cases/models/wide-integers.lp");
  expect(await benders(model)).toMatchObject({ status: "optimal", objective: -3_399_999_999 });
});

test("bad input is named, with the remedy", async () => {
  const { model, open, share } = facilities();
  const failure = (master) => expect(benders(model, { master })).rejects;
  await failure("opne").toThrow(/no variable family "opne".*"open"/);
  await failure("share").toThrow(
    '"open[0]" would be in a Benders subproblem, which must be a linear program. Add "open"',
  );
  await failure([open, share]).toThrow("leaves no subproblem");
  await failure(new Model().binary("other")).toThrow("model");
  await failure(7).toThrow("variable");
  model.relax(open);
  await failure(undefined).toThrow("Name some with `master`");
  model.minimize(open(0).squared());
  await failure(open).toThrow("this one is quadratic");
});
