import { expect, test } from "vitest";
import { MatrixBuilder } from "../../../src/model/matrix-builder.js";
import { Random } from "../../../src/runtime/random.js";
import { BasisFactor } from "../../../src/solvers/quadratic/basis-factor.js";
import { list, seeds } from "../../support/cases.js";

function sparse(columns: number[][]) {
  const matrix = new MatrixBuilder();
  for (const column of columns) {
    column.forEach((value, row) => void (value !== 0 && matrix.add(row, value)));
    matrix.close();
  }
  return matrix.build();
}

/** Regular, since each column has a dominant entry in a row of its own. */
function regular(random: Random, size: number, density: number) {
  const shift = random.below(size);
  return list(size, (j) =>
    list(size, (row) => {
      if (row === (j + shift) % size) return (random.next() < 0.5 ? -1 : 1) * (size + 1);
      return random.next() < density ? random.uniform(-1, 1) : 0;
    }),
  );
}

/** The largest entry of Bx − b, where `placed[r]` is the column at place r. */
function residual(factor: BasisFactor, placed: number[][], random: Random) {
  const b = placed.map(() => random.normal());
  const x = Float64Array.from(b);
  factor.solve(x);
  return Math.max(
    ...b.map((side, row) => Math.abs(placed.reduce((rest, column, r) => rest - column[row] * x[r], side))),
  );
}

function factored(columns: number[][]) {
  const factor = new BasisFactor(columns.length);
  const placed: number[][] = [];
  for (const [j, place] of factor.factor(sparse(columns)).entries()) placed[place] = columns[j];
  return { factor, placed };
}

test.each([0, 0.05, 0.3, 1])("the factors solve systems of density %f", (density) => {
  for (const seed of seeds(25)) {
    const random = new Random(seed);
    const { factor, placed } = factored(regular(random, seed, density));
    expect(residual(factor, placed, random), `seed ${seed}`).toBeLessThan(1e-10);
  }
});

test("a tiny entry is no pivot", () => {
  const { factor, placed } = factored([
    [1e-14, 1],
    [1, 1],
  ]);
  expect(residual(factor, placed, new Random(1))).toBeLessThan(1e-12);
});

test("as many columns are refused as the rank lacks", () => {
  for (const seed of seeds(20)) {
    const columns = regular(new Random(seed), 8, 0.4);
    columns[5] = columns[0].map((value, row) => 0.3 * value - 2 * columns[3][row]);
    columns[6] = list(8, () => 0);
    const places = new BasisFactor(8).factor(sparse(columns));
    const refused = [...places.keys()].filter((j) => places[j] < 0);
    expect(
      [
        [0, 6],
        [3, 6],
        [5, 6],
      ],
      `seed ${seed}`,
    ).toContainEqual(refused);
  }
});

test("updates replace columns, and can be taken back until others have overwritten them", () => {
  const random = new Random(1);
  const { factor, placed } = factored(regular(random, 12, 0.3));
  const replace = () => {
    const column = list(12, () => random.normal());
    const solved = Float64Array.from(column);
    factor.solve(solved);
    const sizes = solved.map(Math.abs);
    const place = sizes.indexOf(Math.max(...sizes));
    factor.replace(place, solved, Int32Array.from(solved.keys()), 12);
    placed[place] = column;
    expect(residual(factor, placed, random)).toBeLessThan(1e-9);
    return { count: factor.updateCount, serial: factor.serial, placed: [...placed] };
  };
  const history = list(10, replace);
  expect(factor.rewind(history[3].count, history[3].serial)).toBe(true);
  placed.splice(0, 12, ...history[3].placed);
  expect(residual(factor, placed, random)).toBeLessThan(1e-9);
  replace();
  expect(factor.rewind(history[4].count, history[4].serial)).toBe(false);
  expect(factor.rewind(history[9].count, history[9].serial)).toBe(false);
  factor.factor(sparse(placed));
  expect(factor.rewind(history[0].count, history[0].serial)).toBe(false);
});
