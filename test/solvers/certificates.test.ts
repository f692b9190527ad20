import { expect, test } from "vitest";
import { directionOf, dot, emptyModel, transpose } from "../../src/model/sparse.js";
import { dualRay, primalRay } from "../../src/solvers/certificates.js";
import { loadSolver } from "../../src/solvers/load.js";
import { randomCase } from "./random-models.js";

const solver = await loadSolver();

function expectFarkas(model, ray: Float64Array) {
  const y = ray.map((each) => directionOf(model) * each);
  const columns = transpose(model.rows, model.cost.length);
  const sizes = { ...columns, values: columns.values.map(Math.abs) };
  const least = y.reduce(
    (all, each, i) => all + (each && each * model[each > 0 ? "rowLower" : "rowUpper"][i]),
    0,
  );
  const most = model.cost.reduce((all, _, j) => {
    const slope = dot(columns, j, y);
    if (Math.abs(slope) <= 1e-9 * dot(sizes, j, y.map(Math.abs))) return all;
    return all + slope * model[slope > 0 ? "upper" : "lower"][j];
  }, 0);
  expect(least).toBeGreaterThan(most);
}

function expectRecession(model, ray: Float64Array) {
  expect(directionOf(model) * ray.reduce((all, step, j) => all + step * model.cost[j], 0)).toBeLessThan(0);
  ray.forEach((step, j) => {
    if (Math.abs(step) > 1e-9)
      expect(model[step > 0 ? "upper" : "lower"][j]).toBe(Math.sign(step) * Infinity);
  });
  const sizes = { ...model.rows, values: model.rows.values.map(Math.abs) };
  model.rowLower.forEach((_, i) => {
    const step = dot(model.rows, i, ray);
    if (Math.abs(step) > 1e-8 * dot(sizes, i, ray.map(Math.abs)))
      expect(model[step > 0 ? "rowUpper" : "rowLower"][i]).toBe(Math.sign(step) * Infinity);
  });
}

test("every infeasible or unbounded linear program has its ray, with presolve or without, in any units", () => {
  const counts = { infeasible: 0, unbounded: 0, optimal: 0 };
  for (let seed = 1; seed <= 300; seed++) {
    const shape = { integers: 0, continuous: 3, squares: 0, badlyScaled: seed % 3 === 0 };
    const model = randomCase(seed, shape).model.compile();
    const session = solver.open(model);
    const outcome = session.solve({ rays: true, tuning: { presolve: seed % 2 === 0 } });
    counts[outcome.status]++;
    if (outcome.status === "infeasible")
      for (const ray of [outcome.dualRay, dualRay(model, solver)]) expectFarkas(model, ray!);
    else if (outcome.status === "unbounded")
      for (const ray of [outcome.primalRay, primalRay(model, solver)]) expectRecession(model, ray!);
    else expect(outcome.dualRay ?? outcome.primalRay).toBeUndefined();
    expect(session.solve().status).toBe(outcome.status);
    session.dispose();
  }
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(20);
});

test("a master without columns has a ray", () => {
  const session = solver.open(emptyModel([1, -1, -Infinity], [1, 5, -2]));
  expect([...session.solve({ rays: true }).dualRay!]).toEqual([1, 0, -1]);
  session.dispose();
});
