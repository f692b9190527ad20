import type { Model } from "../model.js";
import { type SparseModel, transpose } from "../sparse.js";
import { fixedMpsNames, freeMpsNames } from "./file-names.js";
import { noLowerSide, toWritable } from "./writable.js";

/** How to lay out an MPS file. */
export interface MpsOptions {
  /** Fixed columns, for old readers: numbers are rounded to 12 characters, and names over 8 get aliases. */
  readonly fixed?: boolean;
}

/** The text of a model in the MPS format, with the QPS sections where it is quadratic. */
export function writeMps(source: Model | SparseModel, { fixed = false }: MpsOptions = {}): string {
  const model = toWritable(source, "mps", fixed ? fixedMpsNames : freeMpsNames);
  const { columnNames: names, rowNames, rowLower, rowUpper, objectiveName } = model;
  const record = (kind: string, first: string, second = "", value?: number): string => {
    const number = value === undefined ? "" : (fixed ? shorten(value) : String(value)).padStart(12);
    return ` ${kind.padEnd(2)} ${first.padEnd(8)}  ${second.padEnd(8)}  ${number}`.trimEnd();
  };
  const lines = [...model.notes.map((note) => `* ${note}`), `NAME          ${model.name}`];
  const section = (title: string, records: readonly string[]): void => {
    if (records.length > 0) lines.push(title, records.join("\n"));
  };
  if (model.sense === "maximize") lines.push("OBJSENSE", "    MAX");

  // A free row is written as one with an infinite side, because readers drop every N row but the first.
  const kinds = Array.from(rowLower, (lower, i) => {
    if (lower === rowUpper[i]) return "E";
    return lower === -Infinity && rowUpper[i] < Infinity ? "L" : "G";
  });
  section("ROWS", [record("N", objectiveName), ...rowNames.map((name, i) => record(kinds[i], name))]);

  lines.push("COLUMNS");
  const { starts, indices, values } = transpose(model.rows, names.length);
  const marker = (kind: string): string => `${record("", "MARKER", "'MARKER'").padEnd(39)}'${kind}'`;
  names.forEach((name, j) => {
    if (model.integer?.[j] && !model.integer[j - 1]) lines.push(marker("INTORG"));
    if (model.cost[j] !== 0 || starts[j] === starts[j + 1])
      lines.push(record("", name, objectiveName, model.cost[j]));
    for (let at = starts[j]; at < starts[j + 1]; at++)
      lines.push(record("", name, rowNames[indices[at]], values[at]));
    if (model.integer?.[j] && !model.integer[j + 1]) lines.push(marker("INTEND"));
  });

  lines.push("RHS");
  rowNames.forEach((name, i) => {
    const side = kinds[i] === "L" ? rowUpper[i] : Math.max(rowLower[i], noLowerSide);
    if (side !== 0) lines.push(record("", "RHS", name, side));
  });
  section(
    "RANGES",
    rowNames.flatMap((name, i) =>
      kinds[i] === "G" && rowUpper[i] < Infinity
        ? [record("", "RANGE", name, rowUpper[i] - rowLower[i])]
        : [],
    ),
  );
  section(
    "BOUNDS",
    names.flatMap((name, j) =>
      boundRecords(model.lower[j], model.upper[j], model.integer?.[j] === 1).map(([kind, value]) =>
        record(kind, "BOUND", name, value),
      ),
    ),
  );
  section(
    "SOS",
    model.sets.flatMap(({ name, type, columns }) => [
      record(`S${type}`, "SOS", name),
      ...columns.map((column, k) => record("", names[column], String(k + 1))),
    ]),
  );
  // The objective is ½ xᵀQx with one triangle of Q listed; a row has xᵀQx with all of Q listed.
  section(
    "QUADOBJ",
    model.products.map(([a, b, value]) => record("", names[a], names[b], a === b ? 2 * value : value)),
  );
  for (const [row, products] of model.rowProducts) {
    const halves = products.flatMap(([a, b, value]) =>
      a === b
        ? [[a, b, value]]
        : [
            [a, b, value / 2],
            [b, a, value / 2],
          ],
    );
    halves.sort((first, second) => first[0] - second[0]);
    section(
      `QCMATRIX      ${rowNames[row]}`,
      halves.map(([a, b, value]) => record("", names[a], names[b], value)),
    );
  }
  return `${lines.join("\n")}\nENDATA\n`;
}

/** Readers differ on the default range of an integer and on a lone negative upper bound, so neither is left to them. */
function boundRecords(lower: number, upper: number, integer: boolean): [kind: string, value?: number][] {
  if (lower === upper) return [["FX", lower]];
  if (lower === -Infinity && upper === Infinity) return [["FR"]];
  const records: [string, number?][] = [];
  if (lower === -Infinity) records.push(["MI"]);
  else if (lower !== 0 || upper < 0) records.push(["LO", lower]);
  if (upper < Infinity) records.push(["UP", upper]);
  else if (integer) records.push(["PL"]);
  return records;
}

function shorten(value: number): string {
  let text = String(value);
  for (let digits = 12; text.length > 12; digits--) {
    const rounded = Number(value.toPrecision(digits));
    const forms = [String(rounded).replace(/^(-?)0\./, "$1."), rounded.toExponential().replace("e+", "e")];
    text = forms[0].length <= forms[1].length ? forms[0] : forms[1];
  }
  return text;
}
