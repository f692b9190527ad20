import { indices } from "../../../collections/arrays.js";
import { directionOf, type SparseModel } from "../../../model/sparse.js";
import type { ColumnReduction } from "../../../solvers/quadratic/reduction.js";
import { type IndexAxis, indexAxes, restrictAxis } from "../index-axes.js";
import { presolve } from "../presolve/presolve.js";
import type { SearchedModel } from "../searched-model.js";
import { isPlainLinear } from "../subproblem.js";

/** Only so many indices get neighbourhoods, lest they crowd out the others. */
const mostAxes = 3;

/** The model that the search works on, in the subject's sense, and how its columns stand to the subject's. */
export class SearchSpace implements ColumnReduction {
  readonly model: SparseModel;
  readonly columns: ColumnReduction["columns"];
  readonly expand: ColumnReduction["expand"];
  readonly isPresolved: boolean;
  /** For each of the subject's columns its place here, or −1. */
  private readonly places: Int32Array;
  private readonly subject: SparseModel;
  private knownAxes: IndexAxis[] | undefined;

  constructor({ model, separators = [] }: SearchedModel) {
    this.subject = model;
    const small = separators.length === 0 && isPlainLinear(model) ? presolve(model) : undefined;
    // What presolve settles outright is left to the solver, as only that can prove it.
    this.isPresolved = small?.model.integer?.includes(1) === true;
    if (small && this.isPresolved) {
      const direction = directionOf(model);
      const cost = small.model.cost.map((each) => direction * each + 0);
      this.model = {
        ...small.model,
        cost,
        offset: direction * (small.model.offset ?? 0),
        sense: model.sense,
      };
      this.columns = small.columns;
      this.expand = small.expand;
    } else {
      this.model = model;
      this.columns = indices(model.cost.length);
      this.expand = (values) => values;
    }
    this.places = new Int32Array(model.cost.length).fill(-1);
    for (let k = 0; k < this.columns.length; k++) this.places[this.columns[k]] = k;
  }

  /** A solution of the subject as one of this model. */
  project(values: Float64Array): Float64Array {
    return this.isPresolved ? this.model.cost.map((_, k) => values[this.columns[k]]) : values;
  }

  /** The largest indices of the subject's integer variables, in this model's columns. */
  get axes(): readonly IndexAxis[] {
    this.knownAxes ??= indexAxes(this.subject)
      .map((axis) => restrictAxis(axis, (columns) => this.placesOf(columns), this.columns.length))
      .filter(({ groups }) => groups.length > 1)
      .slice(0, mostAxes);
    return this.knownAxes;
  }

  /** Those of the subject's columns that are left, by their places here. */
  placesOf(columns: Iterable<number>): number[] {
    return Array.from(columns, (j) => this.places[j]).filter((place) => place >= 0);
  }
}
