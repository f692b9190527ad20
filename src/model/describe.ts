import { grouped } from "../io/limits.js";
import { counted } from "../io/wording.js";
import {
  abridged,
  conditionText,
  linearTerms,
  productText,
  rangeText,
  sumText,
  type Term,
} from "./algebra.js";
import type { DeclaredModel, Extremum } from "./declared.js";
import { columnFamilies, type Families, rowFamilies } from "./families.js";
import { columnName, rowName } from "./names.js";
import type { QuadraticForm, SparseMatrix } from "./sparse.js";

/** A model with more rows, or more columns, than this shows only the first and last of each family. */
const mostListed = 40;

/** `load[2]: 3 x[0,2] + 4 x[1,2] <= 9` */
export function describeRow(model: DeclaredModel, row: number): string {
  const form = model.quadraticRows?.find((each) => each.row === row)?.form;
  const terms = [...formTerms(model, form), ...vectorTerms(model, model.rows, row)];
  const relation = rangeText(sumText(terms), model.rowLower[row], model.rowUpper[row]);
  const on = model.indicators?.find((each) => each.row === row);
  return `${rowName(model, row)}: ${on ? conditionText(columnName(model, on.column), on.value, relation) : relation}`;
}

/** `0 <= x[1] <= 5, integer` */
export function describeColumn(model: DeclaredModel, column: number): string {
  const [name, lower, upper] = [columnName(model, column), model.lower[column], model.upper[column]];
  const extremum = model.extrema?.find((each) => each.column === column);
  const range = rangeText(name, lower, upper);
  const whole = model.integer?.[column] === 1;
  if (whole && lower === 0 && upper === 1 && !extremum) return `${name} binary`;
  const free = lower === -Infinity && upper === Infinity;
  return [
    extremum && `${name} = ${extremumText(model, extremum)}`,
    !(extremum && free) && range,
    model.semiContinuous?.includes(column) && "or 0",
    whole && "integer",
  ]
    .filter(Boolean)
    .join(", ");
}

/** A heading, and below it a line for each member, or for some of many. */
export function describeFamily(heading: string, size: number, describe: (place: number) => string): string {
  return [heading, ...indented(abridged(size, describe, (omitted) => `… (${omitted} more)`))].join("\n");
}

/** The whole model as algebra. `unlisted` names the families that have no rows to show. */
export function describeModel(model: DeclaredModel, unlisted: readonly string[]): string {
  const costs = linearTerms([...model.cost.keys()], model.cost, (column) => columnName(model, column));
  const sets = model.sets ?? [];
  const setText = (k: number): string => {
    const { name, type, columns } = sets[k];
    return `${name}: sos${type}(${listText(columns.length, (at) => columnName(model, columns[at]))})`;
  };
  const conditions = [
    ...listing(rowFamilies(model), (row) => describeRow(model, row)),
    ...abridged(sets.length, setText, (omitted) => `… (${omitted} more ordered sets)`),
    ...unlisted,
  ];
  const columns = listing(columnFamilies(model), (column) => describeColumn(model, column));
  return [
    `Model "${model.name}": ${counted(model.cost.length, "variable")}, ${counted(model.rowLower.length, "constraint")}`,
    `${model.sense ?? "minimize"} ${sumText([...formTerms(model, model.quadratic), ...costs], model.offset)}`,
    ...(conditions.length > 0 ? ["subject to", ...indented(conditions)] : []),
    ...(columns.length > 0 ? ["with", ...indented(columns)] : []),
  ].join("\n");
}

function listing({ list, familyOf }: Families, describe: (member: number) => string): string[] {
  if (familyOf.length <= mostListed) return Array.from(familyOf.keys(), describe);
  const lines = list.slice(0, mostListed).flatMap(({ name, members }) => {
    if (members.length <= 3) return Array.from(members, describe);
    const gap = `… (${grouped(members.length - 2)} more of ${name})`;
    return [describe(members[0]), gap, describe(members[members.length - 1])];
  });
  return list.length <= mostListed
    ? lines
    : [...lines, `… (${grouped(list.length - mostListed)} more families)`];
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function listText(count: number, text: (k: number) => string): string {
  return abridged(count, text, (omitted) => `… (${omitted} more)`).join(", ");
}

function extremumText(model: DeclaredModel, { sign, operands, constants }: Extremum): string {
  const operand = (k: number): string => sumText(vectorTerms(model, operands, k), constants[k]);
  return `${sign > 0 ? "max" : "min"}(${listText(constants.length, operand)})`;
}

function vectorTerms(model: DeclaredModel, { starts, indices, values }: SparseMatrix, k: number): Term[] {
  const [from, to] = [starts[k], starts[k + 1]];
  return linearTerms(indices.subarray(from, to), values.subarray(from, to), (column) =>
    columnName(model, column),
  );
}

function formTerms(model: DeclaredModel, form: QuadraticForm | undefined): Term[] {
  if (!form) return [];
  const { squares, constants, weights, products } = form;
  const squareText = (k: number): string => {
    const text = sumText(vectorTerms(model, squares, k), constants[k]);
    return productText(text, text);
  };
  const terms = Array.from(weights, (weight, k): Term => [weight, () => squareText(k)]);
  products?.values.forEach((value, k) => {
    terms.push([
      value,
      () => productText(columnName(model, products.first[k]), columnName(model, products.second[k])),
    ]);
  });
  return terms;
}
