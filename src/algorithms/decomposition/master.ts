import { sum, type Variable } from "../../model/expression.js";
import type { Constraint } from "../../model/family.js";
import { Model } from "../../model/model.js";
import { transpose } from "../../model/sparse.js";
import type { Column } from "../column-generation/decomposition.js";
import { costOf, type Entries } from "./blocks/routine.js";
import type { BlockPoint } from "./node.js";
import type { Decomposed, Group } from "./structure/groups.js";

/**
 * The master of Dantzig and Wolfe (1960). Its rows are the linking ones, and then for each group one by which its points
 * add up to its number of blocks. Its variables are the columns outside the blocks, and then the groups' `idle` ones.
 */
export class Master {
  readonly model = new Model("dantzig-wolfe");
  /** In the order of the decomposition's master columns. */
  readonly own: readonly Variable[];
  /** For each group, how many of its blocks are all zero. It stands in for that point's column. */
  readonly idle: readonly Variable[];
  private readonly groups: readonly Group[];
  private readonly linking: readonly Constraint[];
  private readonly convexity: readonly Constraint[];
  private readonly activity: Float64Array;

  constructor({ model: whole, linkingRows, groups, master }: Decomposed) {
    const { model } = this;
    const { cost, lower, upper, integer } = master.model;
    const own = Array.from(cost, (_, j) =>
      model[integer[j] ? "integer" : "variable"](`own${j}`, { lower: lower[j], upper: upper[j] }),
    );
    const idle = model.variables("idle", [groups.length], {
      upper: (g) => (admitsZero(groups[g]) ? Infinity : 0),
    });
    model.minimize(sum(own.length, (j) => own[j].times(cost[j])).plus(whole.offset ?? 0));
    const { starts, indices, values } = transpose(master.links, linkingRows.length);
    const linking = model.constrain("linking", [linkingRows.length], (row) =>
      sum(starts[row + 1] - starts[row], (k) =>
        own[indices[starts[row] + k]].times(values[starts[row] + k]),
      ).between(whole.rowLower[linkingRows[row]], whole.rowUpper[linkingRows[row]]),
    );
    this.convexity = [
      ...model.constrain("convexity", [groups.length], (g) => idle(g).eq(groups[g].copies.length)),
    ];
    this.linking = [...linking];
    this.own = own;
    this.idle = [...idle];
    this.groups = groups;
    this.activity = new Float64Array(linkingRows.length);
  }

  column(group: number, { columns, values }: Entries, isRay = false): Column<BlockPoint> {
    const { model, links } = this.groups[group];
    const { activity } = this;
    const order = Array.from(columns.keys()).sort((a, b) => columns[a] - columns[b]);
    const sorted = { columns: order.map((k) => columns[k]), values: order.map((k) => values[k]) };
    const rows: number[] = [];
    let [integerKey, continuousKey] = ["", ""];
    for (const [k, column] of sorted.columns.entries()) {
      const value = sorted.values[k];
      if (model.integer[column]) integerKey += value === 1 ? ` ${column}` : ` ${column}:${value}`;
      else continuousKey += ` ${column}:${value}`;
      for (let at = links.starts[column]; at < links.starts[column + 1]; at++) {
        rows.push(links.indices[at]);
        activity[links.indices[at]] += value * links.values[at];
      }
    }
    const entries: [Constraint, number][] = isRay ? [] : [[this.convexity[group], 1]];
    for (const row of rows) {
      if (activity[row] !== 0) entries.push([this.linking[row], activity[row]]);
      activity[row] = 0;
    }
    const data = { group, isRay, integerKey, columns: sorted.columns, values: sorted.values };
    const key = `${group}${isRay ? " ray" : ""}${integerKey}${continuousKey}`;
    return { cost: costOf(data, model.cost), entries, data, block: group, key };
  }
}

function admitsZero({ model: { lower, upper, rowLower, rowUpper } }: Group): boolean {
  return (
    [lower, rowLower].every((bounds) => bounds.every((bound) => bound <= 0)) &&
    [upper, rowUpper].every((bounds) => bounds.every((bound) => bound >= 0))
  );
}
