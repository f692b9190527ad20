import type { Metric } from "../../../../geometry/metrics.js";
import { type MatrixSpace, matrixSpace, type PointSpace, pointSpace } from "../../../../geometry/space.js";
import { inputLimits } from "../../../../io/limits.js";
import { Scanner } from "../../../../io/scanner.js";
import { headOf, quoted } from "../../../../io/text.js";
import { suggest } from "../../../../runtime/options.js";
import { sharedFloats } from "../../../../runtime/shared-memory.js";
import type { LocationDraft, LocationFormat } from "../format.js";
import { checkMatrixSize } from "../validate.js";

/** The location literature leaves Euclidean and Manhattan distances unrounded, unlike TSPLIB itself. */
const weightTypes: Record<string, readonly [metric: Metric, dimension: number]> = {
  EUC_2D: ["euclidean", 2],
  EUC_3D: ["euclidean", 3],
  MAN_2D: ["manhattan", 2],
  MAN_3D: ["manhattan", 3],
  CEIL_2D: ["ceil", 2],
  ATT: ["att", 2],
  GEO: ["geo", 2],
  EXPLICIT: ["euclidean", 2],
};

/** The columns that a row lists. A triangle by columns is the other triangle by rows. */
const layouts: Record<string, (row: number, count: number) => readonly [from: number, to: number]> = {
  FULL_MATRIX: (_, count) => [0, count],
  UPPER_ROW: (row, count) => [row + 1, count],
  LOWER_COL: (row, count) => [row + 1, count],
  UPPER_DIAG_ROW: (row, count) => [row, count],
  LOWER_DIAG_COL: (row, count) => [row, count],
  LOWER_ROW: (row) => [0, row],
  UPPER_COL: (row) => [0, row],
  LOWER_DIAG_ROW: (row) => [0, row + 1],
  UPPER_DIAG_COL: (row) => [0, row + 1],
};

// biome-ignore lint/suspicious/noApproximativeNumericConstant: GEO distances are defined with this value
const tsplibPi = 3.141592;

/** TSPLIB (Reinelt 1991), with the demands and the capacity of its vehicle routing files. */
export const tsplibFormat: LocationFormat = {
  name: "tsplib",
  detect: (source) => /^\s*(DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*:/m.test(headOf(source)),
  read: (source) => new TsplibReader(new Scanner(source)).read(),
};

class TsplibReader {
  private readonly scanner: Scanner;
  private readonly header = new Map<string, string>();
  private count = 0;
  private points: PointSpace | undefined;
  private matrix: MatrixSpace | undefined;
  private demands: Float64Array | undefined;
  /** The nodes' numbers, as the first section to list them has them. */
  private readonly numbers: number[] = [];

  constructor(scanner: Scanner) {
    this.scanner = scanner;
  }

  read(): LocationDraft {
    const { scanner, header, numbers } = this;
    while (!scanner.atEnd && scanner.peek() !== "EOF") {
      const line = scanner.readLine();
      const [, keyword, value] = /^([A-Z][A-Z_]*)\s*(?::\s*(.*))?$/.exec(line) ?? [];
      if (keyword === undefined) {
        scanner.fail(`Expected a keyword such as EOF, but found ${quoted(line)}. Check DIMENSION.`);
      }
      if (keyword.endsWith("_SECTION")) this.readSection(keyword);
      else if (header.has(keyword) && keyword !== "COMMENT") scanner.fail(`${keyword} is given twice.`);
      else header.set(keyword, value ?? "");
      if (keyword === "DIMENSION") this.count = this.positive(keyword, true);
    }
    const explicit = header.get("EDGE_WEIGHT_TYPE") === "EXPLICIT";
    const space =
      (explicit ? this.matrix : this.points) ??
      scanner.fail(
        `There is no ${explicit ? "EDGE_WEIGHT" : "NODE_COORD"}_SECTION. Check that the file is complete.`,
      );
    const ids = numbers.every((number, k) => number === k + 1) ? undefined : numbers.map(String);
    return {
      space,
      points: explicit ? this.points : undefined,
      sameSites: true,
      demands: this.demands,
      capacities: header.has("CAPACITY")
        ? sharedFloats(this.count).fill(this.positive("CAPACITY"))
        : undefined,
      weighted: false,
      clientIds: ids,
      siteIds: ids,
    };
  }

  private readSection(section: string): void {
    const { scanner } = this;
    if (this.count === 0) scanner.fail(`DIMENSION must come before ${section}.`);
    const [metric, dimension] = this.lookUp(weightTypes, "EDGE_WEIGHT_TYPE");
    if (section === "NODE_COORD_SECTION") {
      const coordinates = this.readNodes(dimension, "a coordinate");
      if (metric === "geo") toDegrees(coordinates);
      this.points = pointSpace(metric, dimension, coordinates);
    } else if (section === "DISPLAY_DATA_SECTION") {
      const coordinates = this.readNodes(2, "a coordinate");
      if (this.header.get("EDGE_WEIGHT_TYPE") === "EXPLICIT")
        this.points = pointSpace(metric, 2, coordinates);
    } else if (section === "EDGE_WEIGHT_SECTION") this.matrix = this.readMatrix();
    else if (section === "DEMAND_SECTION") this.demands = this.readNodes(1, "the demand");
    // Depots, fixed edges and tours say nothing about location.
    else while (/^-?\d/.test(scanner.peek())) scanner.readLine();
  }

  /** Reads a row for each node: its number and `width` values. */
  private readNodes(width: number, what: string): Float64Array {
    const { scanner, count, numbers } = this;
    scanner.expectRoom((width + 1) * count, `${count} nodes`);
    const values = sharedFloats(width * count);
    const expected = (node: number): string => `${what} of node ${numbers[node]}`;
    for (let node = 0; node < count; node++) {
      const number = scanner.integer(() => `node ${node + 1} of ${count}`);
      numbers[node] ??= number;
      if (numbers[node] !== number) {
        scanner.fail(
          `Expected node ${numbers[node]}, but found ${number}. List the nodes in one order throughout.`,
        );
      }
      for (let k = 0; k < width; k++) values[node * width + k] = scanner.number(expected, undefined, node);
      if (!scanner.atLineEnd) scanner.fail(`Node ${number} has more than ${width} values.`);
    }
    return values;
  }

  private readMatrix(): MatrixSpace {
    const { scanner, count } = this;
    const columns = this.lookUp(layouts, "EDGE_WEIGHT_FORMAT");
    scanner.expectRoom((count * (count - 1)) / 2, `${count} nodes`);
    checkMatrixSize(count, count, scanner.place);
    const values = sharedFloats(count * count);
    const range = { lowest: 0 };
    for (let row = 0; row < count; row++) {
      const [from, to] = columns(row, count);
      const expected = (column: number): string => `the distance from node ${row + 1} to node ${column + 1}`;
      for (let column = from; column < to; column++) {
        const distance = scanner.number(expected, range, column);
        // Asymmetric files put a huge number on the diagonal, to keep a tour from staying put.
        values[row * count + column] = row === column ? 0 : distance;
        if (columns !== layouts.FULL_MATRIX) values[column * count + row] = values[row * count + column];
      }
    }
    return matrixSpace(count, count, values);
  }

  private lookUp<Entry>(entries: Record<string, Entry>, keyword: string): Entry {
    const name = this.header.get(keyword) ?? this.scanner.fail(`${keyword} must come before this section.`);
    if (Object.hasOwn(entries, name)) return entries[name];
    return this.scanner.fail(
      `${keyword} ${quoted(name)} cannot be read. ${suggest(name, Object.keys(entries))}`,
    );
  }

  private positive(keyword: string, whole = false): number {
    const text = this.header.get(keyword) ?? "";
    const value = Number(text);
    if (value > 0 && value <= inputLimits.magnitude && (!whole || Number.isInteger(value))) return value;
    return this.scanner.fail(
      `${keyword} must be a positive ${whole ? "whole " : ""}number, not ${quoted(text)}.`,
    );
  }
}

/** GEO gives latitude, then longitude, as degrees.minutes. They become longitude and latitude. */
function toDegrees(coordinates: Float64Array): void {
  const convert = (value: number): number =>
    ((Math.trunc(value) + (5 * (value - Math.trunc(value))) / 3) * tsplibPi) / Math.PI;
  for (let k = 0; k < coordinates.length; k += 2) {
    [coordinates[k], coordinates[k + 1]] = [convert(coordinates[k + 1]), convert(coordinates[k])];
  }
}
