import { InputError } from "../run/errors.js";
import type { Sense } from "../run/result.js";
import { Draft } from "./draft.js";
import { type Operand, type Owner, Relation, Variable } from "./expression.js";
import { type Constraint, type Constraints, createFamily, type Variables } from "./family.js";
import { badNumber, convexSide, flatten, requireConvex, type Subject } from "./flatten.js";
import { Domain, forEachIndex, type IndexSet, type Indices, type Key } from "./index-sets.js";
import { indexedName, NameTable, rowName } from "./names.js";
import { directionOf, type SparseModel } from "./sparse.js";

/** One number for a whole family, or a function of the index. */
export type PerIndex<Keys extends readonly unknown[]> = number | ((...keys: Keys) => number);

/** The range of variables, and which indices get one. */
export interface VariableOptions<Keys extends readonly unknown[] = []> {
  /** The default is 0. Give `-Infinity` for a free variable. */
  readonly lower?: PerIndex<Keys>;
  /** The default is `Infinity`, or 1 for a binary. */
  readonly upper?: PerIndex<Keys>;
  /** Only the indices that pass get a variable. */
  readonly where?: (...keys: Keys) => boolean;
}

type Kind = "continuous" | "integer" | "binary";

/** Gives the relation for an index, or nothing to leave that index out. */
type Rule<Keys extends readonly unknown[]> = (...keys: Keys) => Relation | undefined | null | false;

/** No solver with 2 GiB of memory gets near these. */
const mostColumns = 20_000_000;
const mostEntries = 100_000_000;

/** A linear or convex quadratic optimisation model, with or without integer variables. */
export class Model {
  readonly name: string;
  private readonly draft = new Draft();
  private readonly variableNames = new NameTable("variable");
  private readonly constraintNames = new NameTable("constraint");
  /** @internal */
  readonly owner: Owner;
  private objective: Pick<SparseModel, "sense" | "offset" | "quadratic"> = { sense: "minimize", offset: 0 };

  constructor(name = "model") {
    this.name = name;
    this.owner = { name, columnNames: this.variableNames.blocks };
  }

  get columnCount(): number {
    return this.draft.columnCount;
  }

  get rowCount(): number {
    return this.draft.rowCount;
  }

  /** A continuous variable, zero or more unless the options say otherwise. */
  variable(name: string, options?: VariableOptions): Variable {
    return this.declare("continuous", name, [], options)();
  }

  /** An integer variable, zero or more unless the options say otherwise. */
  integer(name: string, options?: VariableOptions): Variable {
    return this.declare("integer", name, [], options)();
  }

  /** A variable that is 0 or 1. */
  binary(name: string, options?: VariableOptions): Variable {
    return this.declare("binary", name, [], options)();
  }

  /** A continuous variable for each index in a product of sets. */
  variables<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    options?: VariableOptions<Indices<Sets>>,
  ): Variables<Indices<Sets>> {
    return this.declare("continuous", name, sets, options);
  }

  /** An integer variable for each index in a product of sets. */
  integers<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    options?: VariableOptions<Indices<Sets>>,
  ): Variables<Indices<Sets>> {
    return this.declare("integer", name, sets, options);
  }

  /** A binary variable for each index in a product of sets. */
  binaries<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    options?: VariableOptions<Indices<Sets>>,
  ): Variables<Indices<Sets>> {
    return this.declare("binary", name, sets, options);
  }

  /** Sets the objective, in place of any earlier one. A quadratic must be convex. */
  minimize(objective: Operand): void {
    this.setObjective("minimize", objective);
  }

  /** Sets the objective, in place of any earlier one. A quadratic must be concave. */
  maximize(objective: Operand): void {
    this.setObjective("maximize", objective);
  }

  /** Adds one constraint, or one for each index in a product of sets for which the rule gives a relation. */
  constrain(name: string, relation: Relation): Constraint;
  constrain<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    rule: Rule<Indices<Sets>>,
  ): Constraints<Indices<Sets>>;
  constrain(
    name: string,
    sets: Relation | readonly IndexSet[],
    rule?: Rule<never>,
  ): Constraint | Constraints {
    if (rule === undefined)
      return this.addRows(name, [], () => requireRelation(sets, () => `Row "${name}"`))();
    return this.addRows(name, sets as readonly IndexSet[], rule as Rule<Key[]>);
  }

  /** The model as plain typed arrays, for a solver. Later changes to the model leave them alone. */
  compile(): SparseModel {
    return {
      name: this.name,
      ...this.objective,
      ...this.draft.build(),
      columnNames: [...this.variableNames.blocks],
      rowNames: [...this.constraintNames.blocks],
    };
  }

  private declare<Keys extends readonly unknown[]>(
    kind: Kind,
    name: string,
    sets: readonly IndexSet[],
    options: VariableOptions<Keys> = {},
  ): Variables<Keys> {
    const { draft, owner } = this;
    const domain = new Domain(name, sets);
    this.variableNames.check(name, sets.length > 0);
    const { lower = 0, upper = kind === "binary" ? 1 : Infinity, where } = options as VariableOptions<Key[]>;
    if (where) domain.positions = positionsWhere(domain, where);
    const first = draft.columnCount;
    if (first + domain.size > mostColumns) throw tooLarge(name, first + domain.size, "variables");
    this.atomically(() =>
      forEachIndex(domain.axes, (keys) => {
        if (where && domain.find(keys) < 0) return;
        const low = typeof lower === "function" ? lower(...keys) : lower;
        const high = typeof upper === "function" ? upper(...keys) : upper;
        if (!areBounds(low, high)) throw badBounds(() => `Variable "${indexedName(name, keys)}"`, low, high);
        if (kind === "binary") draft.addColumn(Math.max(low, 0), Math.min(high, 1), true);
        else draft.addColumn(low, high, kind === "integer");
      }),
    );
    this.variableNames.add(name, first, domain);
    return createFamily(name, domain, first, (column) => new Variable(owner, column)) as never;
  }

  private setObjective(sense: Sense, objective: Operand): void {
    const subject = (): string => "The objective";
    const { terms, form } = flatten(objective, this.owner, subject);
    if (form) requireConvex(form, directionOf({ sense }), this.owner, subject);
    const cost = this.draft.cost.view().fill(0);
    for (let k = 0; k < terms.columns.length; k++) cost[terms.columns[k]] += terms.coefficients[k];
    this.objective = { sense, offset: terms.constant, quadratic: form };
  }

  private addRows(name: string, sets: readonly IndexSet[], rule: Rule<Key[]>): Constraints {
    const domain = new Domain(name, sets);
    this.constraintNames.check(name, sets.length > 0);
    const first = this.rowCount;
    let current: Key[] = [];
    const subject = (): string => `Row "${indexedName(name, current)}"`;
    this.atomically(() => {
      const positions = positionsWhere(domain, (...keys) => {
        current = keys;
        const before = this.rowCount;
        const relation = rule(...keys);
        if (this.rowCount !== before) {
          throw new InputError(
            `${subject()} adds constraints inside its own rule. Add them before or after.`,
          );
        }
        if (relation === undefined || relation === null || relation === false) return false;
        this.addRow(requireRelation(relation, subject), subject);
        if (this.draft.rows.indices.length > mostEntries) throw tooLarge(name, mostEntries, "coefficients");
        return true;
      });
      domain.positions = positions;
    });
    this.constraintNames.add(name, first, domain);
    const names = { rowNames: this.constraintNames.blocks };
    return createFamily(name, domain, first, (row) => ({ row, name: rowName(names, row) }));
  }

  private addRow({ expression, lower, upper }: Relation, subject: Subject): void {
    const { draft } = this;
    const { terms, form } = flatten(expression, this.owner, subject);
    if (!areBounds(lower, upper)) throw badBounds(subject, lower, upper);
    const side = form ? convexSide(lower, upper, subject) : 0;
    if (form && side !== 0) {
      requireConvex(form, side, this.owner, subject);
      draft.quadraticRows.push({ row: draft.rowCount, form });
    }
    for (let k = 0; k < terms.columns.length; k++) draft.rows.add(terms.columns[k], terms.coefficients[k]);
    draft.closeRow(lower - terms.constant, upper - terms.constant);
  }

  /** A family that fails half way leaves nothing behind. */
  private atomically(change: () => void): void {
    const { columnCount, rowCount } = this;
    const blocks = [this.variableNames.blocks.length, this.constraintNames.blocks.length];
    try {
      change();
    } catch (error) {
      // What a rule itself declared on the way has a name, and stays.
      this.draft.truncate(
        blocks[0] === this.variableNames.blocks.length ? columnCount : this.columnCount,
        blocks[1] === this.constraintNames.blocks.length ? rowCount : this.rowCount,
      );
      throw error;
    }
  }
}

/** The positions of the indices that pass, or nothing if all do. */
function positionsWhere(domain: Domain, passes: (...keys: Key[]) => boolean): Float64Array | undefined {
  let kept: number[] | undefined;
  let position = 0;
  forEachIndex(domain.axes, (keys) => {
    if (passes(...keys)) kept?.push(position);
    else kept ??= Array.from({ length: position }, (_, earlier) => earlier);
    position++;
  });
  return kept && Float64Array.from(kept);
}

function requireRelation(relation: unknown, subject: Subject): Relation {
  if (relation instanceof Relation) return relation;
  throw new InputError(`${subject()} is not a relation. End the expression with .le(), .ge() or .eq().`);
}

/** Crossed bounds pass: they make the model infeasible, which is for the solver to say. */
function areBounds(lower: number, upper: number): boolean {
  return typeof lower === "number" && typeof upper === "number" && lower < Infinity && upper > -Infinity;
}

function badBounds(subject: Subject, lower: number, upper: number): InputError {
  return areBounds(lower, 0)
    ? badNumber(subject, upper, "upper bound")
    : badNumber(subject, lower, "lower bound");
}

function tooLarge(name: string, count: number, what: string): InputError {
  return new InputError(
    `"${name}" takes the model to ${count.toLocaleString("en-US")} ${what}, more than fit in the solver's ` +
      "2 GiB of memory. Use a sparse index set, or a method that never builds the whole model.",
  );
}
