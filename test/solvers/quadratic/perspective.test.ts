import { describe, expect, test } from "vitest";
import { factorCholesky } from "../../../src/model/cholesky.js";
import { sum } from "../../../src/model/expression.js";
import { Model } from "../../../src/model/model.js";
import { Random } from "../../../src/runtime/random.js";
import { loadSolver } from "../../../src/solvers/load.js";
import { DiagonalAscent } from "../../../src/solvers/quadratic/diagonal.js";
import { Perspective } from "../../../src/solvers/quadratic/perspective.js";
import { Relaxation } from "../../../src/solvers/quadratic/relaxation.js";
import { solveConvex } from "../../../src/solvers/quadratic/search.js";
import { fuzz, list, seeds } from "../../support/cases.js";
import { grid } from "../random-models.js";

const solver = await loadSolver();
const unlimited = { cutoff: Infinity, expired: () => false };
const styles = [
  "semi-continuous",
  "binaries",
  "cardinality",
  "no thresholds",
  "fixed costs",
  "epigraph",
] as const;

/** Least variance with buy-in thresholds, under a diagonally dominant covariance. */
function meanVariance(seed: number, count: number, style: (typeof styles)[number], threshold = 0.1) {
  const random = new Random(seed);
  const drawn = list(count, () => list(count, () => random.uniform(1, 10)));
  const covariance = list(count, (i) =>
    list(count, (j) => (i === j ? count * random.uniform(10, 20) : drawn[Math.min(i, j)][Math.max(i, j)])),
  );
  const least = list(count, () => threshold * random.uniform(0.75, 1.25));
  const returns = list(count, () => random.uniform(0.002, 0.01));
  const model = new Model();
  const semiContinuous = style === "semi-continuous";
  const x = model.variables("x", [count], {
    lower: (i) => (semiContinuous ? least[i] : 0),
    upper: 0.6,
    semiContinuous,
  });
  let risk = sum(count, count, (i, j) => x(i).times(x(j)).times(covariance[i][j]));
  model.constrain("budget", sum(x).eq(1));
  model.constrain("return", sum(count, (i) => x(i).times(returns[i])).ge(0.006));
  if (!semiContinuous) {
    const z = model.binaries("z", [count]);
    model.constrain("most", [count], (i) => x(i).le(z(i).times(0.6)));
    if (style !== "no thresholds") model.constrain("least", [count], (i) => x(i).ge(z(i).times(least[i])));
    if (style === "cardinality" || style === "no thresholds") model.constrain("holdings", sum(z).le(3));
    if (style === "fixed costs") risk = risk.plus(sum(count, (i) => z(i).times(random.uniform(-1, count))));
  }
  if (style === "epigraph") {
    const t = model.variable("t");
    model.constrain("risk", risk.le(t));
    risk = t.plus(0);
  }
  model.minimize(risk);
  return { model: model.compile(), covariance };
}

/** The optimum under every choice of the binaries, which follow the weights. */
function enumerate(seed: number, count: number, style: (typeof styles)[number], threshold: number) {
  const session = solver.open(
    meanVariance(seed, count, style === "epigraph" ? "binaries" : style, threshold).model,
  );
  const binaries = list(count, (i) => count + i);
  const sensible = [...grid(Array(count).fill(0), Array(count).fill(1))].filter((held) => {
    const holdings = held.reduce((a, b) => a + b);
    return holdings >= 2 && 0.75 * threshold * holdings <= 1;
  });
  return sensible.map((held) => {
    session.setBounds(binaries, held, held);
    return { held, value: session.solve({ relax: true }).objective };
  });
}

test("the diagonal leaves the matrix convex, and is larger than its least eigenvalue gives", () => {
  const { model, covariance } = meanVariance(1, 30, "binaries");
  const ascent = DiagonalAscent.start(
    new Relaxation(model).objective[0],
    list(30, (j) => j),
    () => false,
  )!;
  const isDefinite = (d: (i: number) => number) =>
    factorCholesky(Float64Array.from(covariance.flatMap((row, i) => row.with(i, row[i] - d(i)))), 30) < 0;
  const diagonal = ascent.diagonal();
  expect(isDefinite((i) => diagonal[i])).toBe(true);
  expect(isDefinite((i) => 1.01 * diagonal[i])).toBe(false);
  expect(isDefinite(() => diagonal.reduce((a, b) => a + b) / 30 / 1.3)).toBe(false);
  const random = new Random(1);
  for (const _ of seeds(50)) ascent.pass(() => random.uniform(0.05, 3));
  expect(isDefinite((i) => ascent.diagonal()[i])).toBe(true);
});

test("a singular matrix has no diagonal to spare", () => {
  const model = new Model();
  const [x, y] = model.variables("x", [2]);
  model.minimize(x.plus(y).squared());
  expect(
    DiagonalAscent.start(new Relaxation(model.compile()).objective[0], [0, 1], () => false),
  ).toBeUndefined();
});

describe.each(styles)("with %s", (style) => {
  test("the search, and every bound on the way, agree with enumeration", () => {
    for (const seed of seeds(2 * fuzz)) {
      const { model } = meanVariance(seed, 9, style, 0.26);
      const choices = enumerate(seed, 9, style, 0.26);
      const best = Math.min(...choices.map(({ value }) => value));
      const bounds: number[] = [];
      const outcome = solveConvex(
        model,
        { perspective: true, onBound: (bound) => bounds.push(bound) },
        solver,
      );
      expect(outcome.status).toBe("optimal");
      expect(outcome.objective / best, `seed ${seed}`).toBeCloseTo(1, 6);
      expect(Math.max(...bounds)).toBeLessThanOrEqual(best * (1 + 1e-9));
      if (style === "epigraph") continue;

      const perspective = Perspective.find(model, new Relaxation(model), unlimited)!;
      perspective.tune();
      expect(perspective.relaxation.bound).toBeLessThanOrEqual(best * (1 + 1e-9));
      const ifOn = perspective.boundsIfSwitchedOn().slice(9);
      const broken = choices.filter(({ held, value }) => held.some((on, i) => on && value < ifOn[i] - 1e-7));
      expect(broken, `seed ${seed}`).toEqual([]);
    }
  });
});

test("restarts and branching on the count keep the optimum that a tree without a perspective proves", () => {
  for (const seed of seeds(6 * fuzz)) {
    const { model } = meanVariance(seed, 22, styles[1 + (seed % 4)], 0.27);
    const found = solveConvex(model, { perspective: true }, solver);
    // A lower bound just under 0, which the rows make idle, hides that the weights are switched off.
    const hidden = { ...model, lower: model.lower.map((bound, j) => (j < 22 ? -1e-12 : bound)) };
    const plain = solveConvex(hidden, {}, solver);
    expect([found.status, plain.status]).toEqual(["optimal", "optimal"]);
    expect(found.objective / plain.objective, `seed ${seed}`).toBeCloseTo(1, 6);
    expect(found.nodes).toBeLessThan(plain.nodes);
  }
});

test.each(["semi-continuous", "cardinality", "epigraph"] as const)(
  "160 dense assets with %s are proved in few nodes",
  (style) => {
    expect(solveConvex(meanVariance(1, 160, style).model, { nodeLimit: 3000 }, solver).status).toBe(
      "optimal",
    );
  },
);
