import { counted } from "../io/wording.js";
import { InputError } from "../runtime/errors.js";
import type { Sense } from "../runtime/result.js";
import { warnOnce } from "../runtime/warnings.js";
import { logAsText } from "./algebra.js";
import {
  areBounds,
  badBounds,
  checkOptions,
  mostEntries,
  mostMembers,
  positionsWhere,
  requireCollection,
  tooLarge,
  type VariableOptions,
} from "./arguments.js";
import { objectiveSides, requireTractable, type Sides } from "./binary-products.js";
import type { DeclaredModel, Extremum, Indicator } from "./declared.js";
import { standingDefinitions } from "./definitions.js";
import { describeColumn, describeFamily, describeRow } from "./describe.js";
import { Draft } from "./draft.js";
import { type Operand, type Owner, Relation, Variable } from "./expression.js";
import { type Constraint, type Constraints, createFamily, type Variables } from "./family.js";
import { flatten, type Subject } from "./flatten.js";
import { forEachIndex, IndexDomain, type IndexSet, type Key, productSize } from "./index-sets.js";
import { MatrixBuilder } from "./matrix-builder.js";
import { columnName, indexedName, NameTable, rowName } from "./names.js";
import { columnOf } from "./points.js";
import { familyLabel, RuleSeparator, type SeparationRule, type Separator } from "./separators.js";
import type { OrderedSet, QuadraticForm, SparseModel } from "./sparse.js";

/** Gives the relation for an index, or nothing to leave that index out. */
export type Rule<Keys extends readonly unknown[]> = (...keys: Keys) => Relation | undefined | null | false;

export type VariableKind = "continuous" | "integer" | "binary";

/** The content of a `Model`: its columns, rows, names and objective. */
export class Store implements Owner {
  readonly name: string;
  readonly draft: Draft;
  readonly semiContinuous: Set<number>;
  /** The lazy rows and cuts. They are functions, so `declared` leaves them out. */
  readonly separators: Separator[] = [];
  private readonly variableNames = new NameTable("variable");
  private readonly constraintNames = new NameTable("constraint");
  readonly columnNames = this.variableNames.blocks;
  readonly rowNames = this.constraintNames.blocks;
  private indicators: Indicator[];
  private readonly extrema: Extremum[];
  private readonly sets: OrderedSet[];
  private readonly fixed: Pick<DeclaredModel, "definitions" | "allowBranching">;
  private objective: Pick<DeclaredModel, "sense" | "offset" | "quadratic">;
  /** The quadratic parts of rows that were added without a finite side. Until they get one, the model is linear. */
  private readonly formsOfFreeRows = new Map<number, QuadraticForm>();
  /** The family of constraints whose rule is running. */
  private building: string | undefined;

  /** `origin` is a model that was read from a file. */
  constructor(name: string, allowBranching: boolean, origin?: DeclaredModel) {
    this.name = name;
    this.draft = new Draft(origin);
    this.semiContinuous = new Set(origin?.semiContinuous);
    this.indicators = [...(origin?.indicators ?? [])];
    this.extrema = [...(origin?.extrema ?? [])];
    this.sets = [...(origin?.sets ?? [])];
    this.fixed = { definitions: origin?.definitions, allowBranching };
    this.objective = {
      sense: origin?.sense ?? "minimize",
      offset: origin?.offset ?? 0,
      quadratic: origin?.quadratic,
    };
    if (!origin) return;
    this.variableNames.adopt(Array.from(origin.cost, (_, j) => columnName(origin, j)));
    this.constraintNames.adopt(Array.from(origin.rowLower, (_, i) => rowName(origin, i)));
  }

  /** A copy as plain data. */
  declared(): DeclaredModel {
    const model = this.around(this.draft.build());
    return { ...model, definitions: standingDefinitions(model) };
  }

  /** The same for describing and listing: nothing is copied or checked, and it is stale after any change. */
  view(): DeclaredModel {
    return this.around(this.draft.view());
  }

  /** Call before changing a row's sides. Throws unless its quadratic part, if it has one, suits them. */
  admitSides(row: number, sides: Sides, subject: Subject): void {
    const { quadraticRows } = this.draft;
    const form = this.formsOfFreeRows.get(row) ?? quadraticRows.find((each) => each.row === row)?.form;
    if (!form) return;
    this.checkForm(form, sides, subject);
    if (this.formsOfFreeRows.delete(row)) quadraticRows.push({ row, form });
  }

  /** Throws unless the form can be solved for, when it is held within these sides. */
  private checkForm(form: QuadraticForm, sides: Sides, subject: Subject): void {
    const { integer, lower, upper } = this.draft;
    const columns = {
      integer: integer.data,
      lower: lower.data,
      upper: upper.data,
      columnNames: this.columnNames,
    };
    requireTractable(form, sides, columns, subject);
  }

  private around(arrays: SparseModel): DeclaredModel {
    return {
      name: this.name,
      ...this.fixed,
      ...this.objective,
      ...arrays,
      semiContinuous: [...this.semiContinuous],
      indicators: [...this.indicators],
      extrema: [...this.extrema],
      sets: [...this.sets],
      columnNames: [...this.columnNames],
      rowNames: [...this.rowNames],
    };
  }

  get sense(): Sense {
    return this.objective.sense ?? "minimize";
  }

  /** Whether a solver may leave slack in a column that is defined by others. */
  get hasDefinedColumns(): boolean {
    return this.extrema.length + (this.fixed.definitions?.length ?? 0) > 0;
  }

  /** Whether a row holds only under a condition. */
  isIndicator(row: number): boolean {
    return this.indicators.some((indicator) => indicator.row === row);
  }

  rowOf(constraint: Constraint): number {
    if (typeof constraint?.row !== "number")
      throw new InputError("Expected a single constraint, such as load(3).");
    const { row, name, owner } = constraint;
    if (owner === this) return row;
    throw new InputError(`The constraint "${name}" belongs to another model, not to "${this.name}".`);
  }

  constraint(row: number): Constraint {
    return new Row(this, row);
  }

  addVariables(
    kind: VariableKind,
    name: string,
    sets: readonly IndexSet[],
    options: VariableOptions<Key[]> = {},
  ): Variables {
    const { draft } = this;
    const domain = new IndexDomain(name, sets);
    this.variableNames.check(name, sets.length > 0);
    checkOptions(name, options);
    const { lower = 0, upper = kind === "binary" ? 1 : Infinity, where, semiContinuous } = options;
    if (where) domain.positions = positionsWhere(name, domain, where);
    const first = draft.columnCount;
    if (first + domain.size > mostMembers) throw tooLarge(name, first + domain.size, "variables");
    draft.reserve(domain.size, 0);
    const add = (keys: Key[]): void => {
      const low = typeof lower === "function" ? lower(...keys) : lower;
      const high = typeof upper === "function" ? upper(...keys) : upper;
      if (!areBounds(low, high)) throw badBounds(() => `Variable "${indexedName(name, keys)}"`, low, high);
      if (kind === "binary") draft.addColumn(Math.max(low, 0), Math.min(high, 1), true);
      else draft.addColumn(low, high, kind === "integer");
    };
    try {
      if (where) for (let place = 0; place < domain.size; place++) add(domain.keys(place));
      else forEachIndex(domain.axes, add);
    } catch (error) {
      draft.truncate(first, draft.rowCount);
      throw error;
    }
    if (semiContinuous) for (let j = first; j < draft.columnCount; j++) this.semiContinuous.add(j);
    this.variableNames.add(name, first, domain);
    return createFamily(
      name,
      domain,
      first,
      (column) => new Variable(this, column),
      () => this.describe(name, "variable", first, domain.size),
    );
  }

  setObjective(sense: Sense, objective: Operand): void {
    const subject = (): string => "The objective";
    const cost = new Float64Array(this.draft.columnCount);
    const { constant, form } = flatten(objective, this, subject, {
      add(column, coefficient) {
        cost[column] += coefficient;
      },
    });
    if (form) this.checkForm(form, objectiveSides({ sense }), subject);
    this.draft.cost.data = cost;
    this.objective = { sense, offset: constant, quadratic: form };
  }

  /** A family that fails half way leaves nothing behind. */
  addRows(name: string, sets: readonly IndexSet[], rule: Rule<Key[]>): Constraints {
    const { draft } = this;
    const domain = new IndexDomain(name, sets);
    this.constraintNames.check(name, sets.length > 0);
    const first = draft.rowCount;
    let current: Key[] = [];
    const subject = (): string => `Row "${indexedName(name, current)}"`;
    if (this.building)
      throw new InputError(
        `"${name}" is added inside the rule of "${this.building}". Add it before or after.`,
      );
    draft.reserve(0, Math.min(domain.size, mostMembers));
    this.building = name;
    let answered = false;
    try {
      domain.positions = positionsWhere(name, domain, (...keys) => {
        current = keys;
        const relation = rule(...keys);
        answered ||= relation !== undefined;
        if (sets.length > 0 && (relation === undefined || relation === null || relation === false))
          return false;
        this.addRow(relation, subject);
        if (draft.rows.indices.length > mostEntries) throw tooLarge(name, mostEntries, "coefficients");
        return true;
      });
    } catch (error) {
      draft.truncate(draft.columnCount, first);
      this.indicators = this.indicators.filter(({ row }) => row < first);
      for (const row of this.formsOfFreeRows.keys()) if (row >= first) this.formsOfFreeRows.delete(row);
      throw error;
    } finally {
      this.building = undefined;
    }
    if (!answered && productSize(domain.axes) > 0) {
      warnOnce(
        `The rule of "${name}" returned nothing for any index, so it adds no constraint. If its body is in braces, ` +
          "it needs a return. To leave out every index on purpose, return null.",
      );
    }
    this.constraintNames.add(name, first, domain);
    return createFamily(
      name,
      domain,
      first,
      (row) => this.constraint(row),
      () => this.describe(name, "constraint", first, domain.size),
    );
  }

  addSeparator(kind: Separator["kind"], name: string, rule: SeparationRule): void {
    const separator = new RuleSeparator(this, kind, name, rule);
    if (this.separators.some((other) => other.kind === kind && other.name === name))
      throw new InputError(`The model already has a ${familyLabel(separator)}. Choose another name.`);
    this.separators.push(separator);
  }

  addSet(type: 1 | 2, name: string, members: Iterable<Variable>): void {
    this.constraintNames.check(name, false);
    const columns = requireCollection(members, `sos${type}`).map((member) => columnOf(member, this));
    if (new Set(columns).size < columns.length)
      throw new InputError(`The ordered set "${name}" has a variable twice.`);
    this.constraintNames.reserve(name, false);
    this.sets.push({ name, type, columns });
  }

  addExtremum(
    sign: 1 | -1,
    expressions: Iterable<Operand>,
    kind: string,
    name = `${kind}#${this.extrema.length}`,
  ): Variable {
    const operands = new MatrixBuilder();
    const constants = Float64Array.from(requireCollection(expressions, kind), (expression) => {
      const { constant, form } = flatten(expression, this, () => `"${name}"`, operands);
      if (form)
        throw new InputError(
          `"${name}" is the ${kind} of a quadratic expression, but only linear ones will do.`,
        );
      operands.close();
      return constant;
    });
    if (constants.length === 0)
      throw new InputError(`"${name}" is the ${kind} of nothing. Give at least one expression.`);
    const variable = this.addVariables("continuous", name, [], { lower: -Infinity })();
    this.extrema.push({ column: variable.column, sign, operands: operands.build(), constants });
    return variable;
  }

  private describe(name: string, kind: "variable" | "constraint", first: number, size: number): string {
    const [model, describe] = [this.view(), kind === "variable" ? describeColumn : describeRow];
    return describeFamily(`${name}: ${counted(size, kind)}`, size, (place) => describe(model, first + place));
  }

  private addRow(relation: unknown, subject: Subject): void {
    if (!(relation instanceof Relation)) {
      throw new InputError(`${subject()} is not a relation. End the expression with .le(), .ge() or .eq().`);
    }
    const { draft } = this;
    const { expression, lower, upper, condition } = relation;
    const { constant, form } = flatten(expression, this, subject, draft.rows);
    if (!areBounds(lower, upper)) throw badBounds(subject, lower, upper);
    if (condition) {
      const column = columnOf(condition.variable, this);
      if (!draft.integer.data[column] || draft.lower.data[column] < 0 || draft.upper.data[column] > 1) {
        throw new InputError(`${subject()} depends on "${condition.variable.name}", which is not binary.`);
      }
      if (form) throw new InputError(`${subject()} is an indicator constraint, and so must be linear.`);
      this.indicators.push({ row: draft.rowCount, column, value: condition.value });
    }
    if (form && (lower > -Infinity || upper < Infinity)) {
      this.checkForm(form, [lower, upper], subject);
      draft.quadraticRows.push({ row: draft.rowCount, form });
    } else if (form) this.formsOfFreeRows.set(draft.rowCount, form);
    draft.closeRow(lower - constant, upper - constant);
  }
}

class Row implements Constraint {
  readonly row: number;
  readonly name: string;
  readonly owner: Store;

  constructor(owner: Store, row: number) {
    this.row = row;
    this.name = rowName(owner, row);
    this.owner = owner;
  }

  toString(): string {
    return describeRow(this.owner.view(), this.row);
  }
}

logAsText(Row);
