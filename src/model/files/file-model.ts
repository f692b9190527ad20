import { Growing } from "../../collections/growing.js";
import { quoted } from "../../io/text.js";
import { InputError } from "../../runtime/errors.js";
import { requireTractableModel } from "../binary-products.js";
import { type DeclaredModel, type Indicator, withDefinitionsOneSided } from "../declared.js";
import { findDefinitions } from "../definitions.js";
import { Draft } from "../draft.js";
import { MatrixBuilder } from "../matrix-builder.js";
import { withNames } from "../names.js";
import type { QuadraticForm, SparseMatrix, SparseModel } from "../sparse.js";
import { constantColumn, NameDecoder, rangePrefix } from "./file-names.js";
import { addGeneralConstraints, type GeneralConstraint } from "./general-constraints.js";

/** Stands for the objective wherever a row is expected. */
export const objectiveRow = -1;

/** A bound of this size in a file is no bound. */
const infinite = 1e20;

/** A model as a reader meets it: by name, and in any order. */
export class FileModel {
  name: string | undefined;
  sense: DeclaredModel["sense"] = "minimize";
  readonly decoder = new NameDecoder();
  readonly columns = new Map<string, number>();
  readonly rows = new Map<string, number>();
  readonly draft = new Draft();
  readonly semiContinuous = new Set<number>();
  readonly indicators: Indicator[] = [];
  readonly sets: { name?: string; type: 1 | 2; members: [column: number, weight: number][] }[] = [];
  readonly generalConstraints: GeneralConstraint[] = [];
  /** Oddities that did not stop the reading. */
  readonly warnings = new Set<string>();
  private readonly file: string;
  private readonly binaries: number[] = [];
  /** How often each name of a row has been met again. */
  private readonly repeats = new Map<string, number>();
  private readonly rowNames: (string | undefined)[] = [];
  private readonly entryRows = new Growing(Int32Array);
  private readonly entryColumns = new Growing(Int32Array);
  private readonly entryValues = new Growing(Float64Array);
  private readonly products = new Map<number, [first: number[], second: number[], values: number[]]>();
  /** Our own writer's slack columns, with the ranged row that each stands for. */
  private readonly ranges = new Map<string, number>();
  private offset = 0;

  constructor(file: string) {
    this.file = file;
  }

  /** Whether a name is a column's, or one of our own writer's that stands for none. */
  knows(name: string): boolean {
    return this.columns.has(name) || this.ranges.has(name) || name === constantColumn;
  }

  /** The column of a name, which is made if it is new. */
  column(name: string): number {
    let column = this.columns.get(name);
    if (column === undefined) {
      column = this.draft.addColumn(0, Infinity);
      this.columns.set(name, column);
    }
    return column;
  }

  /** A column that the file does not have, under a name that it does not use. */
  newColumn(name: string, lower: number): number {
    if (this.columns.has(name)) return this.newColumn(`${name}_`, lower);
    const column = this.column(name);
    this.draft.lower.data[column] = lower;
    return column;
  }

  makeInteger(column: number): void {
    this.draft.integer.data[column] = 1;
  }

  /** Its range is cut to [0, 1] once all bounds are known. */
  makeBinary(column: number): void {
    this.makeInteger(column);
    this.binaries.push(column);
  }

  /** Adds a free row. One whose name is taken is numbered: `cap`, `cap#2`. */
  addRow(wanted: string | undefined): number {
    let name = wanted;
    while (wanted !== undefined && this.rows.has(name as string)) {
      this.repeats.set(wanted, (this.repeats.get(wanted) ?? 1) + 1);
      name = `${wanted}#${this.repeats.get(wanted)}`;
    }
    const row = this.draft.closeRow(-Infinity, Infinity);
    this.rowNames.push(name);
    if (name !== undefined) this.rows.set(name, row);
    return row;
  }

  addLinearRow(name: string, entries: [column: number, value: number][], lower: number, upper: number): void {
    const row = this.addRow(name);
    for (const [column, value] of entries) this.addEntry(row, column, value);
    this.setSides(row, lower, upper);
  }

  setSides(row: number, lower: number, upper: number): void {
    this.draft.rowLower.data[row] = lower;
    this.draft.rowUpper.data[row] = upper;
  }

  addOffset(value: number): void {
    this.offset += value;
  }

  addTerm(row: number, name: string, value: number): void {
    if (name === constantColumn && (row === objectiveRow || value === 0)) this.offset += value;
    else if (name === `${rangePrefix}${row}` && value === -1) this.ranges.set(name, row);
    else if (row === objectiveRow) {
      const column = this.column(name);
      this.draft.cost.data[column] += value;
    } else this.addEntry(row, this.column(name), value);
  }

  addProduct(row: number, first: number, second: number, value: number): void {
    const lists = this.products.get(row) ?? [[], [], []];
    lists[0].push(first);
    lists[1].push(second);
    lists[2].push(value);
    this.products.set(row, lists);
  }

  setBound(name: string, side: "lower" | "upper", value: number): void {
    if (name === constantColumn && !this.columns.has(name)) return;
    const row = this.ranges.get(name);
    const index = row ?? this.column(name);
    const { draft } = this;
    const [lower, upper] = row === undefined ? [draft.lower, draft.upper] : [draft.rowLower, draft.rowUpper];
    (side === "lower" ? lower : upper).data[index] = value;
  }

  finish(): DeclaredModel {
    const [repeated] = this.repeats.keys();
    if (repeated !== undefined) {
      this.warnings.add(
        `Several constraints have one name, such as ${quoted(repeated)}. All were kept, and the later ones numbered: ${quoted(`${repeated}#2`)}.`,
      );
    }
    const extrema = addGeneralConstraints(this, this.generalConstraints);
    const built = this.draft.build();
    for (const column of this.binaries) {
      built.lower[column] = Math.max(built.lower[column], 0);
      built.upper[column] = Math.min(built.upper[column], 1);
    }
    this.settleInfinities(built);
    const unused = (stem: string): string => (this.rows.has(stem) ? unused(`${stem}_`) : stem);
    const model: DeclaredModel = {
      ...built,
      name: this.name,
      sense: this.sense,
      offset: this.offset,
      rows: this.matrix(),
      quadratic: this.formOf(objectiveRow),
      quadraticRows: [...this.products.keys()].flatMap((row) =>
        row === objectiveRow ? [] : { row, form: this.formOf(row) as QuadraticForm },
      ),
      semiContinuous: [...this.semiContinuous],
      indicators: this.indicators,
      extrema,
      sets: this.sets.map(({ name, type, members }, k) => ({
        name: this.decoder.decode(name ?? unused(`sos${k + 1}`)),
        type,
        columns: members.toSorted((a, b) => a[1] - b[1]).map(([column]) => column),
      })),
      // A file cannot be asked for the bounds that it lacks.
      allowBranching: true,
      columnNames: withNames(
        [],
        0,
        Array.from(this.columns.keys(), (name) => this.decoder.decode(name)),
      ),
      rowNames: withNames(
        [],
        0,
        this.rowNames.map((name, row) => this.decoder.decode(name ?? unused(`R${row + 1}`))),
      ),
    };
    try {
      return this.checked(model);
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message, { file: this.file }) : error;
    }
  }

  /** A huge bound is none, unless it points inwards, where it is brought back within what solvers take for finite. */
  private settleInfinities(model: SparseModel): void {
    const unreachable = (lowers: Float64Array, uppers: Float64Array): boolean =>
      lowers.some((lower, k) => lower >= infinite || uppers[k] <= -infinite);
    if (unreachable(model.lower, model.upper) || unreachable(model.rowLower, model.rowUpper)) {
      this.warnings.add(
        "A bound or constraint asks for a size of 1e20 or more, which solvers take for infinity. It was read as 1e19. Use larger units.",
      );
    }
    for (const lowers of [model.lower, model.rowLower])
      lowers.set(lowers.map((bound) => (bound <= -infinite ? -Infinity : Math.min(bound, infinite / 10))));
    for (const uppers of [model.upper, model.rowUpper])
      uppers.set(uppers.map((bound) => (bound >= infinite ? Infinity : Math.max(bound, -infinite / 10))));
  }

  private checked(model: DeclaredModel): DeclaredModel {
    const names = [...this.columns.keys()];
    for (const { row, column } of this.indicators) {
      if (this.products.has(row))
        throw new InputError(`The indicator constraint on "${names[column]}" must be linear.`);
      if (model.integer?.[column] && model.lower[column] >= 0 && model.upper[column] <= 1) continue;
      throw new InputError(`"${names[column]}" switches an indicator constraint, so declare it binary.`);
    }
    for (const { name, columns } of model.sets ?? []) {
      if (new Set(columns).size < columns.length)
        throw new InputError(`The ordered set "${name}" has a variable twice.`);
    }
    const defined = { ...model, definitions: findDefinitions(model) };
    requireTractableModel(withDefinitionsOneSided(defined));
    return defined;
  }

  private addEntry(row: number, column: number, value: number): void {
    this.entryRows.push(row);
    this.entryColumns.push(column);
    this.entryValues.push(value);
  }

  /** Sorts the entries by row, and adds up repeats. */
  private matrix(): SparseMatrix {
    const rows = this.entryRows.view();
    const starts = new Int32Array(this.draft.rowCount + 1);
    for (const row of rows) starts[row + 1]++;
    for (let row = 1; row < starts.length; row++) starts[row] += starts[row - 1];
    const order = new Int32Array(rows.length);
    for (let k = 0; k < rows.length; k++) order[starts[rows[k]]++] = k;
    const matrix = new MatrixBuilder();
    for (let row = 0, at = 0; row < this.draft.rowCount; row++) {
      for (; at < starts[row]; at++)
        matrix.add(this.entryColumns.data[order[at]], this.entryValues.data[order[at]]);
      matrix.close();
    }
    return matrix.build();
  }

  private formOf(row: number): QuadraticForm | undefined {
    const lists = this.products.get(row);
    if (!lists) return undefined;
    const none = new Float64Array(0);
    const products = {
      first: Int32Array.from(lists[0]),
      second: Int32Array.from(lists[1]),
      values: Float64Array.from(lists[2]),
    };
    return { squares: new MatrixBuilder().build(), weights: none, constants: none, products };
  }
}
