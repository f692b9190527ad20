import { matrixSpace, pointSpace } from "../../../../geometry/space.js";
import { grouped, inputLimits } from "../../../../io/limits.js";
import type { Range } from "../../../../io/range.js";
import { type Expected, lineWidths, Scanner } from "../../../../io/scanner.js";
import type { Source } from "../../../../io/source.js";
import { headOf } from "../../../../io/text.js";
import { sharedFloats } from "../../../../runtime/shared-memory.js";
import type { LocationDraft, LocationFormat } from "../format.js";
import { checkMatrixSize } from "../validate.js";

const amount = { lowest: 0 };

/** `n p`, then a row for each point: its coordinates, capacity and demand (Lorena and Senne, 2004). */
export const pointFormat: LocationFormat = {
  name: "points",
  detect(source) {
    const [header, row] = lineWidths(source, 2);
    if (header === 2 && (row === undefined ? /^\s*\d+\s+\d+(\s|$)/.test(headOf(source)) : row >= 3))
      return true;
    const { count, scanner } = glance(source);
    return header !== undefined && scanner.countRemaining(4 * count + 2) === 4 * count + 1;
  },
  read(source, _options, context) {
    const scanner = new Scanner(source);
    const { count, p } = readHeader(scanner);
    // Rows are lines, unless the whole file was wrapped otherwise and still adds up to points in the plane.
    const ownLine = scanner.atLineEnd;
    const onLine = scanner.countOnLine();
    const wrapped = (!ownLine || onLine !== 4) && scanner.countRemaining(4 * count + 1) === 4 * count;
    const width = wrapped || onLine < 3 ? 4 : onLine;
    const dimension = width - 2;
    scanner.expectRoom(count * width, `${grouped(count)} points`);

    const points = sharedFloats(count * dimension);
    const capacities = sharedFloats(count);
    const demands = sharedFloats(count);
    let k = 0;
    const coordinate = (axis: number): string => `coordinate ${axis + 1} of point ${k + 1} of ${count}`;
    const capacity = (): string => `the capacity of point ${k + 1} of ${count}`;
    const demand = (): string => `the demand of point ${k + 1} of ${count}`;
    const row = `${dimension === 2 ? "x, y" : `${dimension} coordinates`}, capacity and demand`;
    const misfit = (found: number): never =>
      scanner.fail(`Expected ${width} numbers for point ${k + 1} (${row}), but found ${found}.`);
    const next = (column: number, expected: Expected, range?: Range): number => {
      if (!wrapped && column > 0 && scanner.atLineEnd) misfit(column);
      return scanner.number(expected, range, column);
    };
    for (; k < count; k++) {
      for (let axis = 0; axis < dimension; axis++) points[k * dimension + axis] = next(axis, coordinate);
      capacities[k] = next(dimension, capacity, amount);
      demands[k] = next(dimension + 1, demand, amount);
      if (!wrapped && !scanner.atLineEnd) misfit(width + scanner.countOnLine());
    }
    scanner.expectEnd(`the ${count} points that the header promises`);
    // A column too few or too many still adds up, to points in another dimension.
    const numbered =
      dimension === 3 && count > 2 && demands.every((_, row) => points[3 * row] === points[0] + row);
    if (dimension === 1 || numbered) {
      const reading = numbered
        ? "three coordinates, though the first looks like a row number"
        : "one coordinate";
      context.warn(`Each row of ${source.name} was read as capacity and demand after ${reading}.`);
    }
    const space = pointSpace("euclidean", dimension, points);
    return { space, sameSites: true, p, capacities, demands, selfService: true };
  },
};

/** The OR-Library's collection (Osman and Christofides, 1994), whose distances are rounded down. */
export const pmedcapFormat: LocationFormat = {
  name: "pmedcap",
  holdsSeveral: true,
  detect: (source) => lineWidths(source, 3).join() === "1,2,3",
  read(source, { instance }, context) {
    const scanner = new Scanner(source);
    const count = scanner.integer("the number of instances", 1);
    if (instance !== undefined && instance > count) {
      scanner.fail(`There is no instance ${instance}. Give --instance from 1 to ${count}.`);
    }
    if (instance === undefined && count > 1) {
      context.warn(`${source.name} holds ${count} instances, and this is the first. Choose with --instance.`);
    }
    for (let skipped = 1; skipped < (instance ?? 1); skipped++) readPmedcapInstance(scanner);
    return readPmedcapInstance(scanner);
  },
};

/** `n p`, an n × n matrix, n demands and n capacities (Ceselli and Righini, 2005). A median need not serve itself. */
export const ceselliFormat: LocationFormat = {
  name: "ceselli",
  detect(source) {
    const [header, row] = lineWidths(source, 2);
    const { count, scanner } = glance(source);
    const whole = count * (count + 2) + 1;
    // n rows of n + 2 numbers are points in n dimensions, and so are n rows of n numbers in n − 2.
    if (header === undefined || row === count + 2 || (row !== count && scanner.room < whole)) return false;
    const found = scanner.countRemaining();
    return found === whole || (header === 2 && row === count && count > 4 && found !== count * count + 1);
  },
  read(source) {
    const scanner = new Scanner(source);
    const { count, p } = readHeader(scanner);
    checkMatrixSize(count, count, scanner.place);
    scanner.expectRoom(count * (count + 2), `${grouped(count)} points`);
    const values = scanner.numbers(count * count, matrixEntry(count), amount);
    const demands = scanner.numbers(count, (k) => `the demand of point ${k + 1} of ${count}`, amount);
    const capacities = scanner.numbers(count, (k) => `the capacity of point ${k + 1} of ${count}`, amount);
    scanner.expectEnd(`the ${count} capacities`);
    const space = matrixSpace(count, count, values);
    return { space, sameSites: true, p, demands, capacities, selfService: false };
  },
};

/** Names an entry of a matrix with so many columns, for `Scanner.numbers`. */
export function matrixEntry(columns: number): (index: number) => string {
  return (index) => `the distance in row ${Math.floor(index / columns) + 1}, column ${(index % columns) + 1}`;
}

/** The first word as a number, or NaN, and a scanner just past it. */
function glance(source: Source): { count: number; scanner: Scanner } {
  const scanner = new Scanner(source);
  return { count: scanner.atEnd ? NaN : Number(scanner.word("a number")), scanner };
}

function readHeader(scanner: Scanner): { count: number; p: number } {
  const count = scanner.integer("the number of points", 1, inputLimits.points);
  return { count, p: scanner.integer("the number of medians") };
}

function readPmedcapInstance(scanner: Scanner): LocationDraft {
  scanner.integer("the number of an instance");
  scanner.number("the instance's best known value");
  const { count, p } = readHeader(scanner);
  const capacity = scanner.number("the capacity", amount);
  scanner.expectRoom(4 * count, `${grouped(count)} points`);
  const points = sharedFloats(2 * count);
  const demands = sharedFloats(count);
  for (let k = 0; k < count; k++) {
    const point = `point ${k + 1} of ${count}`;
    const found = scanner.countOnLine();
    if (found !== 4 && found > 0) {
      scanner.fail(`Expected 4 numbers for ${point} (its number, x, y and demand), but found ${found}.`);
    }
    scanner.integer(`the number of ${point}`);
    points[2 * k] = scanner.number(`the x of ${point}`);
    points[2 * k + 1] = scanner.number(`the y of ${point}`);
    demands[k] = scanner.number(`the demand of ${point}`, amount);
  }
  const capacities = sharedFloats(count).fill(capacity);
  return {
    space: pointSpace("floor", 2, points),
    sameSites: true,
    p,
    capacities,
    demands,
    selfService: true,
  };
}
