import { InputError } from "../runtime/errors.js";
import { suggest } from "../runtime/options.js";
import { type OptionNames, warnOfUnknownOptions } from "../runtime/warnings.js";
import { logAsText } from "./algebra.js";
import { areBounds, badBounds, type VariableOptions } from "./arguments.js";
import { type DeclaredModel, filledIn } from "./declared.js";
import { describeModel } from "./describe.js";
import { type Operand, type Relation, sum, Variable } from "./expression.js";
import { columnFamilies, rowFamilies } from "./families.js";
import type { Constraint, Constraints, FamilySummary, Variables } from "./family.js";
import type { IndexSet, Indices, Key } from "./index-sets.js";
import type { CheckedFamily, LiteralSets } from "./literal-keys.js";
import { columnName, rowName } from "./names.js";
import { type Assignment, columnOf, toColumns } from "./points.js";
import { reformulate } from "./reformulate.js";
import { familyLabel, lazyViolations, type SeparationRule } from "./separators.js";
import type { SparseModel } from "./sparse.js";
import { type Rule, Store, type VariableKind } from "./store.js";
import { findViolations, type Violation } from "./violations.js";

export type { VariableOptions };

/** Choices that hold for a whole model. */
export interface ModelOptions {
  /**
   * Branch on an indicator, ordered set or extremum whose variables have no bounds to take a big-M from.
   * That is exact but much slower, so by default such a model is refused.
   */
  readonly allowBranching?: boolean;
  /** @internal A model that was read from a file. */
  readonly origin?: DeclaredModel;
}

const optionNames: OptionNames<ModelOptions> = { allowBranching: true, origin: true };

/** Takes a change to a model back. */
export type Undo = () => void;

/** A linear or convex quadratic optimisation model, with or without integer variables. */
export class Model {
  /** Used in messages and in written files. */
  readonly name: string;
  /** @internal */
  readonly owner: Store;
  private readonly lookups = { variable: new Map<string, number>(), constraint: new Map<string, number>() };

  /** An empty model, which minimises 0. */
  constructor(name = "model", options: ModelOptions = {}) {
    warnOfUnknownOptions("Model", options, optionNames);
    this.name = name;
    this.owner = new Store(name, options.allowBranching ?? false, options.origin);
  }

  /** The number of variables, without the helpers that `compile` adds. */
  get columnCount(): number {
    return this.owner.draft.columnCount;
  }

  /** The number of constraints, without the helpers that `compile` adds. */
  get rowCount(): number {
    return this.owner.draft.rowCount;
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

  /** A continuous variable for each index in a product of sets, whose literal keys the compiler checks. @hidden */
  variables<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: LiteralSets<Sets>,
    options?: VariableOptions<Indices<Sets>>,
  ): CheckedFamily<Sets, Variable>;
  /** A continuous variable for each index in a product of sets. */
  variables<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    options?: VariableOptions<Indices<Sets>>,
  ): Variables<Indices<Sets>>;
  variables(name: string, sets: readonly IndexSet[], options?: VariableOptions<never>): unknown {
    return this.declare("continuous", name, sets, options);
  }

  /** An integer variable for each index in a product of sets, whose literal keys the compiler checks. @hidden */
  integers<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: LiteralSets<Sets>,
    options?: VariableOptions<Indices<Sets>>,
  ): CheckedFamily<Sets, Variable>;
  /** An integer variable for each index in a product of sets. */
  integers<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    options?: VariableOptions<Indices<Sets>>,
  ): Variables<Indices<Sets>>;
  integers(name: string, sets: readonly IndexSet[], options?: VariableOptions<never>): unknown {
    return this.declare("integer", name, sets, options);
  }

  /** A binary variable for each index in a product of sets, whose literal keys the compiler checks. @hidden */
  binaries<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: LiteralSets<Sets>,
    options?: VariableOptions<Indices<Sets>>,
  ): CheckedFamily<Sets, Variable>;
  /** A binary variable for each index in a product of sets. */
  binaries<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    options?: VariableOptions<Indices<Sets>>,
  ): Variables<Indices<Sets>>;
  binaries(name: string, sets: readonly IndexSet[], options?: VariableOptions<never>): unknown {
    return this.declare("binary", name, sets, options);
  }

  /** Sets the objective, in place of any earlier one. A quadratic must be convex, but for products with binaries. */
  minimize(objective: Operand): void {
    this.owner.setObjective("minimize", objective);
  }

  /** Sets the objective, in place of any earlier one. A quadratic must be concave, but for products with binaries. */
  maximize(objective: Operand): void {
    this.owner.setObjective("maximize", objective);
  }

  /** Adds one constraint. */
  constrain(name: string, relation: Relation): Constraint;
  /** Adds a constraint for each index in a product of sets, whose literal keys the compiler checks. @hidden */
  constrain<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: LiteralSets<Sets>,
    rule: Rule<Indices<Sets>>,
  ): CheckedFamily<Sets, Constraint>;
  /** Adds a constraint for each index in a product of sets for which the rule gives a relation. */
  constrain<const Sets extends readonly IndexSet[]>(
    name: string,
    sets: Sets,
    rule: Rule<Indices<Sets>>,
  ): Constraints<Indices<Sets>>;
  constrain(name: string, sets: Relation | readonly IndexSet[], rule?: Rule<never>): unknown {
    if (rule === undefined) return this.owner.addRows(name, [], () => sets as Relation)();
    return this.owner.addRows(name, sets as readonly IndexSet[], rule as Rule<Key[]>);
  }

  /**
   * Adds constraints that are too many to list. The rule is asked at every integer point that satisfies the rest of
   * the model, and gives relations that the point violates. They are part of the model's meaning.
   */
  lazy(name: string, rule: SeparationRule): void {
    this.owner.addSeparator("lazy", name, rule);
  }

  /**
   * Adds cutting planes. The rule is asked at fractional points too, and gives relations that every solution
   * satisfies. They only strengthen the relaxation: no check asks for them.
   */
  cuts(name: string, rule: SeparationRule): void {
    this.owner.addSeparator("cuts", name, rule);
  }

  /** At most one of the variables is non-zero. */
  sos1(name: string, variables: Iterable<Variable>): void {
    this.owner.addSet(1, name, variables);
  }

  /** At most two of the variables are non-zero, and they are neighbours in the given order. */
  sos2(name: string, variables: Iterable<Variable>): void {
    this.owner.addSet(2, name, variables);
  }

  /** A variable equal to |expression|. Like `max`, it needs binaries only where its use is not convex. */
  abs(expression: Operand, name?: string): Variable {
    return this.owner.addExtremum(1, [expression, sum([expression]).negated()], "abs", name);
  }

  /** A variable equal to the greatest expression. It needs binaries only if the model gains from a larger value. */
  max(expressions: Iterable<Operand>, name?: string): Variable {
    return this.owner.addExtremum(1, expressions, "max", name);
  }

  /** A variable equal to the least expression. It needs binaries only if the model gains from a smaller value. */
  min(expressions: Iterable<Operand>, name?: string): Variable {
    return this.owner.addExtremum(-1, expressions, "min", name);
  }

  /** The variable with a full name, such as "assign[9,4]". */
  variableNamed(name: string): Variable {
    return new Variable(this.owner, this.find("variable", name));
  }

  /** The constraint with a full name, such as "load[4]". */
  constraintNamed(name: string): Constraint {
    return this.owner.constraint(this.find("constraint", name));
  }

  /** The families of variables, and then those of constraints. In a model from a file they are told by the names. */
  listFamilies(): FamilySummary[] {
    const model = this.owner.view();
    const lists = [
      ["variable", columnFamilies(model)],
      ["constraint", rowFamilies(model)],
    ] as const;
    return lists.flatMap(([kind, { list }]) =>
      list.map(({ name, members }) => ({ kind, name, size: members.length })),
    );
  }

  /** Every variable in order, or those of one family. */
  listVariables(family?: string): Variable[] {
    return Array.from(this.members("variable", family), (column) => new Variable(this.owner, column));
  }

  /** Every constraint in order, or those of one family. */
  listConstraints(family?: string): Constraint[] {
    return Array.from(this.members("constraint", family), (row) => this.owner.constraint(row));
  }

  /** The model as algebra. A large one shows the first and last member of each family. */
  toString(): string {
    return describeModel(
      this.owner.view(),
      this.owner.separators.map((each) => `the ${familyLabel(each)}`),
    );
  }

  /** Holds a variable at a value. */
  fix(variable: Variable, value: number): Undo {
    const undo = this.setBounds(variable, value, value);
    const { semiContinuous } = this.owner;
    const wasSemiContinuous = semiContinuous.delete(variable.column);
    return () => {
      undo();
      if (wasSemiContinuous) semiContinuous.add(variable.column);
    };
  }

  /** Changes a variable's range, or a constraint's, which then has all variables on one side and no constant. */
  setBounds(target: Variable | Constraint, lower: number, upper: number): Undo {
    const { draft } = this.owner;
    const isRow = "row" in target;
    const index = isRow ? this.owner.rowOf(target) : columnOf(target, this.owner);
    const subject = (): string => `${isRow ? "Row" : "Variable"} "${target.name}"`;
    if (!areBounds(lower, upper)) throw badBounds(subject, lower, upper);
    if (isRow) this.owner.admitSides(index, [lower, upper], subject);
    const [lowers, uppers] = isRow ? [draft.rowLower, draft.rowUpper] : [draft.lower, draft.upper];
    const old = [lowers.data[index], uppers.data[index]];
    [lowers.data[index], uppers.data[index]] = [lower, upper];
    return () => {
      [lowers.data[index], uppers.data[index]] = old;
    };
  }

  /** Makes integer variables continuous, and lifts constraints. It takes one, a family, or any collection. */
  relax(targets: Variable | Constraint | Iterable<Variable | Constraint>): Undo {
    const { integer } = this.owner.draft;
    const undos = Array.from(Symbol.iterator in targets ? targets : [targets], (target): Undo => {
      if ("row" in target) return this.setBounds(target, -Infinity, Infinity);
      const column = columnOf(target, this.owner);
      const old = integer.data[column];
      integer.data[column] = 0;
      return () => {
        integer.data[column] = old;
      };
    });
    return () => {
      for (const undo of undos.toReversed()) undo();
    };
  }

  /**
   * Checks a point without solving, and names all that it violates. A variable without a value counts as 0,
   * unless it is an `abs`, `max` or `min`, which is worked out. Lazy rows are asked for once all else holds.
   */
  violations(point: Assignment, tolerance?: number): Violation[] {
    const declared = this.owner.declared();
    const values = filledIn(declared, toColumns(point, this.owner, this.columnCount));
    const found = findViolations(declared, values, tolerance);
    return found.length > 0 ? found : lazyViolations(this.owner.separators, values, tolerance);
  }

  /**
   * The model as plain typed arrays, for a solver or a file. Later changes to the model leave them alone.
   * Columns and rows keep their places, and any helpers of a reformulation follow them.
   */
  compile(): SparseModel {
    return reformulate(this.owner.declared());
  }

  private declare<Keys extends readonly unknown[]>(
    kind: VariableKind,
    name: string,
    sets: readonly IndexSet[],
    options?: VariableOptions<Keys>,
  ): Variables<Keys> {
    return this.owner.addVariables(kind, name, sets, options as VariableOptions<Key[]>) as never;
  }

  private members(kind: FamilySummary["kind"], family: string | undefined): Iterable<number> {
    if (family === undefined) return Array(kind === "variable" ? this.columnCount : this.rowCount).keys();
    const { list, select } = (kind === "variable" ? columnFamilies : rowFamilies)(this.owner.view());
    const members = select(family);
    if (members.length > 0) return members;
    const names = list.map(({ name }) => name);
    throw new InputError(`The model has no family of ${kind}s named "${family}". ${suggest(family, names)}`);
  }

  private find(kind: "variable" | "constraint", name: string): number {
    const lookup = this.lookups[kind];
    const [count, nameOf] = kind === "variable" ? [this.columnCount, columnName] : [this.rowCount, rowName];
    for (let index = lookup.size; index < count; index++) lookup.set(nameOf(this.owner, index), index);
    const index = lookup.get(name);
    if (index === undefined) throw new InputError(`The model has no ${kind} named "${name}".`);
    return index;
  }
}

logAsText(Model);
