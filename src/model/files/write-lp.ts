import type { Model } from "../model.js";
import type { SparseModel } from "../sparse.js";
import { lpNames, placeholderRow, rangePrefix } from "./file-names.js";
import { noLowerSide, type Product, toWritable, type Writable } from "./writable.js";

const lineWidth = 100;

/** The text of a model in the CPLEX LP format. Numbers keep every digit. */
export function writeLp(source: Model | SparseModel): string {
  const model = toWritable(source, "lp", lpNames);
  const { columnNames: names, rows } = model;
  const lines = [`\\ Problem name: ${model.name}`, ...model.notes.map((note) => `\\ ${note}`)];
  const write = (words: readonly string[]): void => {
    let line = "";
    for (const word of words) {
      if (line.length > 0 && line.length + word.length >= lineWidth) {
        lines.push(line);
        line = "  ";
      }
      line += ` ${word}`;
    }
    lines.push(line);
  };
  const section = (title: string, words: readonly string[]): void => {
    if (words.length === 0) return;
    lines.push(title);
    write(words);
  };

  // Some readers know a column only from the objective or a row, and none takes an empty sum.
  const used = new Uint8Array(names.length);
  for (const column of rows.indices) used[column] = 1;
  const costs = names.flatMap((name, j) =>
    model.cost[j] !== 0 || !used[j] ? [term(model.cost[j], name)] : [],
  );
  const nothing = [term(0, names[0])];
  section(model.sense === "maximize" ? "Maximize" : "Minimize", [
    `${model.objectiveName}:`,
    ...(costs.length > 0 ? costs : nothing),
    ...bracket(model, model.products, 2, "] / 2"),
  ]);

  lines.push("Subject To");
  if (model.rowNames.length === 0) write([`${placeholderRow}:`, ...nothing, ">= 0"]);
  const ranges: string[] = [];
  model.rowNames.forEach((name, row) => {
    const [lower, upper] = [model.rowLower[row], model.rowUpper[row]];
    const words = [`${name}:`];
    for (let at = rows.starts[row]; at < rows.starts[row + 1]; at++)
      words.push(term(rows.values[at], names[rows.indices[at]]));
    if (words.length === 1) words.push(...nothing);
    let side = `>= ${Math.max(lower, noLowerSide)}`;
    if (lower === upper) side = `= ${lower}`;
    else if (lower === -Infinity && upper < Infinity) side = `<= ${upper}`;
    else if (upper < Infinity) {
      side = `- ${rangePrefix}${row} = 0`;
      ranges.push(` ${lower} <= ${rangePrefix}${row} <= ${upper}`);
    }
    write([...words, ...bracket(model, model.rowProducts.get(row) ?? [], 1, "]"), side]);
  });

  const isBinary = (j: number): boolean =>
    model.integer?.[j] === 1 && model.lower[j] === 0 && model.upper[j] === 1;
  const bounds = names.flatMap((name, j) =>
    isBinary(j) ? [] : boundLine(name, model.lower[j], model.upper[j]),
  );
  if (bounds.length + ranges.length > 0) lines.push("Bounds", [...bounds, ...ranges].join("\n"));
  section(
    "Binaries",
    names.filter((_, j) => isBinary(j)),
  );
  section(
    "Generals",
    names.filter((_, j) => model.integer?.[j] && !isBinary(j)),
  );
  if (model.sets.length > 0) lines.push("SOS");
  for (const { name, type, columns } of model.sets) {
    write([`${name}: S${type}::`, ...columns.map((column, k) => `${names[column]}:${k + 1}`)]);
  }
  return `${lines.join("\n")}\nEnd\n`;
}

function term(coefficient: number, name: string): string {
  const size = Math.abs(coefficient);
  return `${coefficient < 0 ? "-" : "+"} ${size === 1 ? "" : `${size} `}${name}`;
}

function bracket(
  { columnNames: names }: Writable,
  products: readonly Product[],
  factor: number,
  close: string,
): string[] {
  if (products.length === 0) return [];
  const terms = products.map(([a, b, value]) =>
    term(factor * value, a === b ? `${names[a]}^2` : `${names[a]} * ${names[b]}`),
  );
  return ["+ [", ...terms, close];
}

function boundLine(name: string, lower: number, upper: number): string[] {
  if (lower === upper) return [` ${name} = ${lower}`];
  if (upper < Infinity) return [` ${lower === -Infinity ? "-inf" : lower} <= ${name} <= ${upper}`];
  if (lower === -Infinity) return [` ${name} free`];
  return lower === 0 ? [] : [` ${name} >= ${lower}`];
}
