import type { HighsCallbackMap, IndexSelection, Model } from "highs";
import { callbackType, type HighsInstance, isRefusal, modelStatus, type RunHooks } from "./api.js";

const set = (indices: Int32Array): IndexSelection => ({ kind: "set", indices });

/** A model of the package `highs`, as sessions use it. */
export function wasmInstance(model: Model): HighsInstance {
  return {
    setModel({ cost, lower, upper, rowLower, rowUpper, rows }) {
      const shape = { numCols: cost.length, numRows: rowLower.length };
      const matrix = { format: "csr", ...shape, ...rows } as const;
      model.passModel({
        ...shape,
        colCost: cost,
        colLower: lower,
        colUpper: upper,
        rowLower,
        rowUpper,
        matrix,
      });
    },
    getModel() {
      const { colCost, colLower, colUpper, rowLower, rowUpper, matrix } = model.getLp("csr");
      const { starts, indices, values } = matrix;
      return {
        cost: colCost,
        lower: colLower,
        upper: colUpper,
        rowLower,
        rowUpper,
        rows: { starts, indices, values },
      };
    },
    addColumns(cost, lower, upper, entries) {
      const { numRows } = model.getDimensions();
      model.addCols({
        cost,
        lower,
        upper,
        matrix: { format: "csc", numRows, numCols: cost.length, ...entries },
      });
    },
    addRows(lower, upper, entries) {
      const { numCols } = model.getDimensions();
      model.addRows({ lower, upper, matrix: { format: "csr", numRows: lower.length, numCols, ...entries } });
    },
    deleteColumns: (columns) => void model.deleteCols(set(columns)),
    deleteRows: (rows) => void model.deleteRows(set(rows)),
    setBounds(columns, lower, upper) {
      // Branching changes one column at a time, and this call copies no arrays.
      if (columns.length === 1) model.changeColBounds(columns[0], lower[0], upper[0]);
      else model.changeColsBounds(set(columns), lower, upper);
    },
    setRowBounds: (rows, lower, upper) => void model.changeRowsBounds(set(rows), lower, upper),
    setCosts: (columns, costs) => void model.changeColsCost(set(columns), costs),
    setOffset: (offset) => void model.changeObjectiveOffset(offset),
    setIntegrality(integer) {
      if (integer) model.changeColsIntegrality({ kind: "range", from: 0, to: integer.length - 1 }, integer);
      else model.clearIntegrality();
    },
    getBasis() {
      const { colStatus, rowStatus } = model.getBasis();
      return { columns: colStatus, rows: rowStatus };
    },
    setBasis: ({ columns, rows }) => void model.setBasis({ colStatus: columns, rowStatus: rows }),
    setStart: (values) => void model.raw.setSolution({ colValue: values }),
    getOption: (name) => model.options.get(name),
    // The package refuses infinite numbers, but HiGHS parses them from text.
    setOption: (name, value) =>
      void model.options.set(name, value === Infinity ? "inf" : value === -Infinity ? "-inf" : value),
    getInfo(name) {
      // Once the model has changed HiGHS only warns, and hands back whatever is in memory.
      const { status, value } = model.raw.getInfoValue(name);
      return status === 0 ? Number(value) : undefined;
    },
    zeroClocks: () => void model.raw.zeroAllClocks(),
    run(hooks) {
      try {
        return model.run(hooks && callbacksFor(hooks)).modelStatus;
      } catch (error) {
        if (isRefusal(error)) return modelStatus.solveError;
        throw error;
      }
    },
    getSolution() {
      const { colValue, colDual, rowDual } = model.getSolution();
      return { values: colValue, reducedCosts: colDual, duals: rowDual };
    },
    getDualRay: () => model.raw.getDualRay().value?.values,
    getPrimalRay: () => model.raw.getPrimalRay().value?.values,
    getRanging() {
      const { value } = model.raw.getRanging();
      return (
        value && {
          costLower: value.colCostDown.value,
          costUpper: value.colCostUp.value,
          sideLower: value.rowBoundDown.value,
          sideUpper: value.rowBoundUp.value,
        }
      );
    },
    clearSolver: () => void model.clearSolver(),
    clear: () => void model.clear(),
    dispose: () => model.dispose(),
  };
}

function callbacksFor({
  log,
  solution,
  improvement,
  stopTree,
  stopLinear,
  offer,
}: RunHooks): HighsCallbackMap {
  const callbacks: { -readonly [Type in keyof HighsCallbackMap]: HighsCallbackMap[Type] } = {};
  if (log) callbacks[callbackType.logging] = ({ message }) => void log(message);
  for (const [type, hook] of [
    [callbackType.mipSolution, solution],
    [callbackType.mipImprovingSolution, improvement],
  ] as const) {
    if (hook) callbacks[type] = ({ data }) => void (data.mip_solution && hook(data.mip_solution));
  }
  if (stopTree) {
    callbacks[callbackType.mipInterrupt] = (event) => {
      if (stopTree(event.data.mip_dual_bound ?? -Infinity)) event.interrupt();
    };
  }
  for (const type of stopLinear ? [callbackType.simplexInterrupt, callbackType.ipmInterrupt] : []) {
    callbacks[type] = (event) => {
      if (stopLinear?.()) event.interrupt();
    };
  }
  if (offer) {
    callbacks[callbackType.mipUserSolution] = (event) => {
      const values = offer();
      if (values) event.setSolution(values);
    };
  }
  return callbacks;
}
