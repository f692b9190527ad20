import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument } from "yaml";
import type { z } from "zod";
import { fieldNamed, type Shape } from "../../framework/schema-fields.js";
import { isRecord } from "../../io/json.js";
import type { Source } from "../../io/source.js";
import { readText } from "../../io/text.js";
import { InputError, type Place } from "../../runtime/errors.js";
import { choose, parseValue } from "../../runtime/options.js";
import { defined, type Values } from "./job.js";

type Path = readonly (string | number)[];

/** Every combination of some lists of values, which can be counted without being spelt out. */
export interface Grid {
  readonly size: number;
  /** The names that have more than one value. */
  readonly varying: readonly string[];
  expand(): Values[];
}

/** A value in a plan that knows its line, so that every mistake is reported with its place. */
export class PlanNode {
  readonly value: unknown;
  private readonly path: Path;
  private readonly locate: (path: Path) => Place;

  private constructor(value: unknown, path: Path, locate: (path: Path) => Place) {
    this.value = value;
    this.path = path;
    this.locate = locate;
  }

  /** The root of a YAML or JSON file. */
  static parse(source: Source): PlanNode {
    const lineCounter = new LineCounter();
    const document = parseDocument(readText(source), { lineCounter, prettyErrors: false, logLevel: "error" });
    const placeAt = (offset: number): Place => ({
      file: source.name,
      line: lineCounter.linePos(offset).line,
    });
    const [error] = document.errors;
    if (error)
      throw new InputError(`This is not valid YAML or JSON: ${error.message}.`, placeAt(error.pos[0]));
    let value: unknown;
    try {
      value = document.toJS();
    } catch (fault) {
      const remedy = "Put quotes around a pattern that starts with *.";
      throw new InputError(`${(fault as Error).message}. ${remedy}`, { file: source.name });
    }
    return new PlanNode(value, [], (path) => placeAt(offsetOf(document, path)));
  }

  /** The root of a plan that a program has written down. Its places read like `plan.methods[1]`. */
  static of(value: unknown): PlanNode {
    const step = (key: string | number): string => (typeof key === "number" ? `[${key}]` : `.${key}`);
    return new PlanNode(value, [], (path) => ({ file: `plan${path.map(step).join("")}` }));
  }

  get(key: string | number): PlanNode {
    const nested = typeof this.value === "object" && this.value !== null;
    return new PlanNode(nested ? (this.value as Values)[key] : undefined, [...this.path, key], this.locate);
  }

  /** The items of a list. A single value counts as a list of one. */
  items(): PlanNode[] {
    if (!Array.isArray(this.value)) return this.value === undefined ? [] : [this];
    return this.value.length > 0 ? this.value.map((_, k) => this.get(k)) : this.fail("This list is empty.");
  }

  /** This node, with a default for its value. */
  or(value: unknown): PlanNode {
    return new PlanNode(this.value ?? value, this.path, this.locate);
  }

  /** Reads a lone word as the value of `key`, as in `- auto` for `- method: auto`. */
  shortFor(key: string, isShort = typeof this.value === "string"): PlanNode {
    return isShort ? new PlanNode({ [key]: this.value }, this.path, this.locate) : this;
  }

  fail(message: string): never {
    throw new InputError(message, this.locate(this.path));
  }

  /** Gives this place to any input error of the work. */
  blame<Value>(work: () => Value): Value {
    try {
      return work();
    } catch (error) {
      return this.rethrow(error);
    }
  }

  blameAsync<Value>(work: () => Promise<Value>): Promise<Value> {
    return work().catch((error) => this.rethrow(error));
  }

  /** Checks each entry against its field. `what` reads like "key of a plan". */
  fields<Schema extends z.ZodObject>(schema: Schema, what: string): z.output<Schema> {
    const entries = this.entries(schema.shape, what).map(([name, node]) => [
      name,
      node.as(schema.shape[name], name),
    ]);
    return Object.fromEntries(entries);
  }

  /** The combinations of the entries' values, where a list stands for each of its items in turn. */
  grid(shape: Shape, what: string): Grid {
    const lists = (this.value === undefined ? [] : this.entries(shape, what)).map(([name, node]) => {
      const choices = shape[name].safeParse(node.value).success ? [node] : node.items();
      for (const choice of choices) choice.as(shape[name], name);
      return [name, choices.map(({ value }) => value)] as const;
    });
    return gridOf(lists);
  }

  as<Schema extends z.ZodType>(schema: Schema, name: string): z.output<Schema> {
    return this.blame(() => parseValue(schema, this.value, `value of "${name}"`));
  }

  private rethrow(error: unknown): never {
    if (error instanceof InputError) this.fail(error.message);
    throw error;
  }

  private entries(shape: Shape, what: string): [string, PlanNode][] {
    if (!isRecord(this.value)) this.fail(`Expected "name: value" entries here, each a ${what}.`);
    return Object.keys(defined(this.value)).map((key) => {
      const name = fieldNamed(shape, key);
      this.get(key).blame(() => choose(shape, name, what));
      return [name, this.get(key)];
    });
  }
}

/** The last name varies fastest. A name without values is left out. */
export function gridOf(all: readonly (readonly [name: string, values: readonly unknown[]])[]): Grid {
  const lists = all.filter(([, values]) => values.length > 0);
  return {
    size: lists.reduce((size, [, values]) => size * values.length, 1),
    varying: lists.flatMap(([name, values]) => (new Set(values).size > 1 ? name : [])),
    expand: () =>
      lists.reduce<Values[]>(
        (grid, [name, values]) =>
          grid.flatMap((point) => values.map((value) => ({ ...point, [name]: value }))),
        [{}],
      ),
  };
}

/** Where the entry at a path begins, or else the nearest entry around it. */
function offsetOf(document: Document, path: Path): number {
  if (path.length === 0) return 0;
  const above = path.slice(0, -1);
  const parent = document.getIn(above, true);
  const node = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && key.value === path.at(-1))?.key
    : document.getIn(path, true);
  return (isNode(node) ? node.range?.[0] : undefined) ?? offsetOf(document, above);
}
