import { integralityTolerance } from "../../runtime/tolerances.js";
import { warnOnce } from "../../runtime/warnings.js";
import { multiplyOut } from "../binary-products.js";
import { Draft } from "../draft.js";
import type { Model } from "../model.js";
import { columnName, rowName } from "../names.js";
import { familyLabel, type Separator } from "../separators.js";
import type { OrderedSet, QuadraticForm, SparseModel } from "../sparse.js";
import { constantColumn, NameEncoder, type NameRules } from "./file-names.js";
import { readerLimits } from "./reader-limits.js";

/** coefficient × x[first] × x[second], with first ≤ second. */
export type Product = readonly [first: number, second: number, coefficient: number];

/** A model in the terms that LP and MPS files share: legal names, no constant, and quadratics as products. */
export interface Writable
  extends Omit<SparseModel, "quadratic" | "quadraticRows" | "columnNames" | "rowNames"> {
  readonly name: string;
  readonly columnNames: readonly string[];
  readonly rowNames: readonly string[];
  readonly objectiveName: string;
  readonly products: readonly Product[];
  readonly rowProducts: ReadonlyMap<number, readonly Product[]>;
  readonly sets: readonly OrderedSet[];
  /** Comments on what is left out and what other readers lack, and those without which the names cannot be restored. */
  readonly notes: readonly string[];
}

/** A compiled model, and the families that compiling left out. */
type Exported = SparseModel & { readonly separators?: readonly Pick<Separator, "kind" | "name">[] };

/** The side of a free row, which no format can leave out. Every reader takes it for −∞. */
export const noLowerSide = -1e30;

/** A square of more terms than this gets a column and a row of its own, and so never becomes dense. */
const longestExpanded = 4;

export function toWritable(source: Model | Exported, format: "lp" | "mps", rules: NameRules): Writable {
  const model = "compile" in source ? source.compile() : source;
  const encoder = new NameEncoder(rules);
  const columnNames = Array.from(model.cost, (_, j) => encoder.encode(columnName(model, j)));
  const rowNames = Array.from(model.rowLower, (_, i) => encoder.encode(rowName(model, i)));
  const draft = new Draft({ ...model, rowLower: new Float64Array(0), rowUpper: new Float64Array(0) });
  draft.rows.truncate(0);
  // glpsol refuses an integer column with a fractional bound.
  model.integer?.forEach((whole, j) => {
    if (!whole) return;
    draft.lower.data[j] = Math.ceil(model.lower[j] - integralityTolerance) + 0;
    draft.upper.data[j] = Math.floor(model.upper[j] + integralityTolerance) + 0;
  });
  const lifted: { form: QuadraticForm; square: number; column: number }[] = [];

  /** Returns the products and the constant of a form, and hands its linear terms to `add`. */
  const expand = (form: QuadraticForm, add: (column: number, value: number) => void): [Product[], number] => {
    const merged = new Map<string, Product>();
    const multiply = (a: number, b: number, value: number): void => {
      const key = a < b ? `${a} ${b}` : `${b} ${a}`;
      merged.set(key, [Math.min(a, b), Math.max(a, b), value + (merged.get(key)?.[2] ?? 0)]);
    };
    const { squares, constants, products } = form;
    const { starts } = squares;
    let constant = 0;
    products?.values.forEach((value, k) => void multiply(products.first[k], products.second[k], value));
    form.weights.forEach((weight, square) => {
      if (starts[square + 1] - starts[square] > longestExpanded) {
        const column = draft.addColumn(-Infinity, Infinity);
        columnNames.push(`~s${lifted.length}`);
        lifted.push({ form, square, column });
        multiply(column, column, weight);
        return;
      }
      constant += weight * constants[square] ** 2;
      multiplyOut(form, square, multiply, add);
    });
    const sorted = [...merged.values()].filter((product) => product[2] !== 0);
    return [sorted.sort((a, b) => a[0] - b[0] || a[1] - b[1]), constant];
  };

  const addCost = (column: number, value: number): void => {
    draft.cost.data[column] += value;
  };
  const [products, constant] = model.quadratic ? expand(model.quadratic, addCost) : [[], 0];
  const forms = new Map(model.quadraticRows?.map(({ row, form }) => [row, form]));
  const rowProducts = new Map<number, Product[]>();
  for (let row = 0; row < model.rowLower.length; row++) {
    draft.rows.addVector(model.rows, row);
    const form = forms.get(row);
    const [own, shift] = form ? expand(form, (column, value) => draft.rows.add(column, value)) : [[], 0];
    if (own.length > 0) rowProducts.set(row, own);
    draft.closeRow(model.rowLower[row] - shift, model.rowUpper[row] - shift);
  }
  for (const { form, square, column } of lifted) {
    draft.rows.addVector(form.squares, square, -1);
    draft.rows.add(column, 1);
    draft.closeRow(form.constants[square], form.constants[square]);
    rowNames.push(columnNames[column]);
  }
  // Neither format can say that a row's sides are crossed, so the upper side becomes a row of its own.
  for (let row = 0; row < model.rowLower.length; row++) {
    if (draft.rowLower.data[row] <= draft.rowUpper.data[row]) continue;
    draft.rows.addVector(model.rows, row);
    draft.closeRow(-Infinity, draft.rowUpper.data[row]);
    draft.rowUpper.data[row] = Infinity;
    rowNames.push(`~x${row}`);
  }
  const offset = (model.offset ?? 0) + constant;
  if (offset !== 0 || draft.columnCount === 0) {
    addCost(draft.addColumn(1, 1), offset);
    columnNames.push(constantColumn);
  }
  return {
    ...draft.build(),
    sense: model.sense,
    name: (model.name ?? "model").replace(/[^!-~]+/g, "_").slice(0, 64),
    columnNames,
    rowNames,
    objectiveName: rowNames.includes("obj") ? "~obj" : "obj",
    products,
    rowProducts,
    sets: (model.sets ?? []).map((set) => ({ ...set, name: encoder.encode(set.name) })),
    notes: [
      ...omissions("compile" in source ? source.owner : source),
      ...readerLimits(model, format),
      ...encoder.notes(),
    ],
  };
}

/** Lazy rows and cuts come from functions, which no file can hold. */
function omissions({ name = "model", separators = [] }: Pick<Exported, "name" | "separators">): string[] {
  return separators.map((separator) => {
    const effect =
      separator.kind === "lazy"
        ? "so the file is a relaxation, and its optimum may not be feasible"
        : "which leaves the optimum as it is";
    const note = `The ${familyLabel(separator)} is left out, ${effect}.`;
    warnOnce(`Writing the model "${name}": ${note}`);
    return note.replace(/[^ -~]/g, "?");
  });
}
