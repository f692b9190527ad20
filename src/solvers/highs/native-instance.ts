import type { SparseMatrix } from "../../model/sparse.js";
import type { Basis, Ranging } from "../solver.js";
import { type HighsInstance, type LinearData, modelStatus, type OptionValue, type RunHooks } from "./api.js";
import {
  type Argument,
  callbackTypesOf,
  type FunctionName,
  type NativeHighs,
  type Pointer,
} from "./c-interface.js";

const [ok, failed] = [0, -1];
const [rowWise, minimise] = [2, 1];
const optionType = { boolean: 0, integer: 1, double: 2 };
const infoType = { int64: -1, integer: 1 };
/** HiGHS's kHighsMaximumStringLength. */
const longestOption = 512;

class HighsRefusal extends Error {
  override name = "HighsRefusal";
}

/** A `Highs` object in the native library. It checks all lengths, since C would read past an array's end. */
export class NativeInstance implements HighsInstance {
  private readonly highs: NativeHighs;
  private readonly handle: Pointer;
  private running = false;

  constructor(highs: NativeHighs) {
    this.highs = highs;
    this.handle = highs.create();
    this.keepToThisThread();
  }

  setModel({ cost, lower, upper, rowLower, rowUpper, rows }: LinearData): void {
    requireLength(cost.length, lower, upper);
    requireLength(rowLower.length, rowUpper);
    const [count, ...matrix] = matrixArguments(rows, rowLower.length);
    const vectors = [cost, lower, upper, rowLower, rowUpper].map((values) => Float64Array.from(values));
    this.call("passLp", cost.length, rowLower.length, count, rowWise, minimise, 0, ...vectors, ...matrix);
  }

  getModel(): LinearData {
    const [columnCount, rowCount, size] = [this.columnCount, this.rowCount, this.status("getNumNz")];
    const [cost, lower, upper] = doubles(3, columnCount);
    const [rowLower, rowUpper] = doubles(2, rowCount);
    const rows = {
      starts: new Int32Array(rowCount + 1),
      indices: new Int32Array(size),
      values: new Float64Array(size),
    };
    const unused = [...Array.from({ length: 4 }, () => new Int32Array(1)), new Float64Array(1)];
    const vectors = [cost, lower, upper, rowLower, rowUpper, rows.starts, rows.indices, rows.values];
    this.call("getLp", rowWise, ...unused, ...vectors, new Int32Array(columnCount));
    rows.starts[rowCount] = size;
    return { cost, lower, upper, rowLower, rowUpper, rows };
  }

  addColumns(cost: Float64Array, lower: Float64Array, upper: Float64Array, entries: SparseMatrix): void {
    this.call("addCols", cost.length, cost, lower, upper, ...matrixArguments(entries, cost.length));
  }

  addRows(lower: Float64Array, upper: Float64Array, entries: SparseMatrix): void {
    this.call("addRows", lower.length, lower, upper, ...matrixArguments(entries, lower.length));
  }

  deleteColumns(columns: Int32Array): void {
    this.call("deleteColsBySet", columns.length, columns);
  }

  deleteRows(rows: Int32Array): void {
    this.call("deleteRowsBySet", rows.length, rows);
  }

  setBounds(columns: Int32Array, lower: Float64Array, upper: Float64Array): void {
    this.call("changeColsBoundsBySet", columns.length, columns, lower, upper);
  }

  setRowBounds(rows: Int32Array, lower: Float64Array, upper: Float64Array): void {
    this.call("changeRowsBoundsBySet", rows.length, rows, lower, upper);
  }

  setCosts(columns: Int32Array, costs: Float64Array): void {
    this.call("changeColsCostBySet", columns.length, columns, costs);
  }

  setOffset(offset: number): void {
    this.call("changeObjectiveOffset", offset);
  }

  setIntegrality(integer: Int32Array | undefined): void {
    if (integer) this.call("changeColsIntegralityByRange", 0, integer.length - 1, integer);
    else this.call("clearIntegrality");
  }

  getBasis(): Basis {
    const basis = { columns: new Int32Array(this.columnCount), rows: new Int32Array(this.rowCount) };
    this.call("getBasis", basis.columns, basis.rows);
    return basis;
  }

  setBasis({ columns, rows }: Basis): void {
    requireLength(this.columnCount, columns);
    requireLength(this.rowCount, rows);
    this.call("setBasis", Int32Array.from(columns), Int32Array.from(rows));
  }

  setStart(values: Float64Array): void {
    this.status("setSolution", values, null, null, null);
  }

  getOption(name: string): OptionValue {
    const [whole, real, text] = [new Int32Array(1), new Float64Array(1), new Uint8Array(longestOption)];
    this.call("getOptionType", name, whole);
    const [type] = whole;
    if (type === optionType.boolean) this.call("getBoolOptionValue", name, whole);
    else if (type === optionType.integer) this.call("getIntOptionValue", name, whole);
    else if (type === optionType.double) this.call("getDoubleOptionValue", name, real);
    else this.call("getStringOptionValue", name, text);
    if (type === optionType.boolean) return whole[0] !== 0;
    if (type === optionType.integer) return whole[0];
    return type === optionType.double ? real[0] : new TextDecoder().decode(text.subarray(0, text.indexOf(0)));
  }

  /** HiGHS parses an option of any type from text. */
  setOption(name: string, value: OptionValue): void {
    this.call("setStringOptionValue", name, String(value).replace("Infinity", "inf"));
  }

  getInfo(name: string): number | undefined {
    const type = new Int32Array(1);
    this.call("getInfoType", name, type);
    const [getter, value] =
      type[0] === infoType.int64
        ? (["getInt64InfoValue", new BigInt64Array(1)] as const)
        : type[0] === infoType.integer
          ? (["getIntInfoValue", new Int32Array(1)] as const)
          : (["getDoubleInfoValue", new Float64Array(1)] as const);
    return this.status(getter, name, value) === ok ? Number(value[0]) : undefined;
  }

  zeroClocks(): void {
    this.status("zeroAllClocks");
  }

  run(hooks?: RunHooks): number {
    if (!hooks) return this.runAsSet();
    return this.highs.withCallback(hooks, (callback) => {
      const types = callbackTypesOf(hooks);
      this.call("setCallback", callback, null);
      for (const type of types) this.call("startCallback", type);
      try {
        return this.runAsSet();
      } finally {
        for (const type of types) this.status("stopCallback", type);
      }
    });
  }

  getSolution(): ReturnType<HighsInstance["getSolution"]> {
    const [values, reducedCosts] = doubles(2, this.columnCount);
    const duals = new Float64Array(this.rowCount);
    this.call("getSolution", values, reducedCosts, null, duals);
    return { values, reducedCosts, duals };
  }

  getDualRay(): Float64Array | undefined {
    return this.getRay("getDualRay", this.rowCount);
  }

  getPrimalRay(): Float64Array | undefined {
    return this.getRay("getPrimalRay", this.columnCount);
  }

  getRanging(): Ranging | undefined {
    const [costUpper, costLower] = doubles(2, this.columnCount);
    const [sideUpper, sideLower] = doubles(2, this.rowCount);
    // Each of the six records has a value, an objective, and the variables that enter and leave.
    const records = [costUpper, costLower, null, null, sideUpper, sideLower].flatMap((value) => [
      value,
      null,
      null,
      null,
    ]);
    return this.status("getRanging", ...records) === failed
      ? undefined
      : { costLower, costUpper, sideLower, sideUpper };
  }

  clearSolver(): void {
    this.call("clearSolver");
  }

  clear(): void {
    this.call("clear");
    this.keepToThisThread();
  }

  dispose(): void {
    this.status("destroy");
  }

  private get columnCount(): number {
    return this.status("getNumCol");
  }

  private get rowCount(): number {
    return this.status("getNumRow");
  }

  /** A callback from one of HiGHS's own threads would wait for ever for this one. */
  private keepToThisThread(): void {
    this.setOption("output_flag", false);
    this.setOption("log_to_console", false);
    this.setOption("threads", 1);
  }

  private runAsSet(): number {
    const { run, getModelStatus } = this.highs.functions;
    this.running = true;
    try {
      return run(this.handle) === failed ? modelStatus.solveError : getModelStatus(this.handle);
    } finally {
      this.running = false;
    }
  }

  private getRay(name: FunctionName, size: number): Float64Array | undefined {
    const [exists, ray] = [new Int32Array(1), new Float64Array(size)];
    return this.status(name, exists, ray) !== failed && exists[0] ? ray : undefined;
  }

  private status(name: FunctionName, ...values: Argument[]): number {
    if (this.running) throw new HighsRefusal("a session cannot be used inside its own callback");
    return this.highs.functions[name](this.handle, ...values);
  }

  private call(name: FunctionName, ...values: Argument[]): void {
    if (values.some((value) => value instanceof Float64Array && value.includes(NaN)))
      throw new HighsRefusal(`${name} was given NaN`);
    if (this.status(name, ...values) === failed) throw new HighsRefusal(`${name} failed`);
  }
}

function doubles(count: number, length: number): Float64Array[] {
  return Array.from({ length: count }, () => new Float64Array(length));
}

function requireLength(length: number, ...arrays: ArrayLike<number>[]): void {
  if (arrays.some((array) => array.length !== length))
    throw new HighsRefusal(`an array must have ${length} entries`);
}

function matrixArguments(
  { starts, indices, values }: SparseMatrix,
  vectors: number,
): [number, ...Argument[]] {
  requireLength(vectors + 1, starts);
  requireLength(starts[vectors], indices, values);
  return [starts[vectors], Int32Array.from(starts), Int32Array.from(indices), Float64Array.from(values)];
}
