import { quoted } from "../../io/text.js";
import type { DeclaredModel } from "../declared.js";
import { FileModel, objectiveRow } from "./file-model.js";
import { placeholderRow } from "./file-names.js";
import { LpTokens, type Section } from "./lp-tokens.js";

/** Reads the CPLEX LP format, with quadratic terms, indicators, SOS sets and semi-continuous variables. */
export function readLp(text: string, file: string): DeclaredModel {
  return new LpReader(text, file).read();
}

class LpReader {
  private readonly model: FileModel;
  private readonly tokens: LpTokens;
  private readonly binaries: number[] = [];

  constructor(text: string, file: string) {
    this.model = new FileModel(file);
    this.tokens = new LpTokens(text, file, (comment) => {
      this.model.decoder.note(comment);
      this.model.name ??= /^\s*Problem name\s*:\s*(\S+)/i.exec(comment)?.[1];
    });
  }

  read(): DeclaredModel {
    const { model, tokens } = this;
    const { kind, text: sense } = tokens.peek();
    if (kind !== "section" || (sense !== "minimize" && sense !== "maximize"))
      tokens.unexpected("Minimize or Maximize");
    model.sense = sense === "maximize" ? sense : "minimize";
    tokens.next();
    tokens.accept(":");
    this.label();
    model.addOffset(this.expression(objectiveRow));
    const readers: Partial<Record<Section, () => unknown>> = {
      constraints: () => this.constraint(),
      bounds: () => this.bound(),
      binaries: () => this.binaries.push(this.integer()),
      integers: () => this.integer(),
      semiContinuous: () => model.semiContinuous.add(this.variable()),
      sets: () => this.set(),
    };
    for (;;) {
      const { kind: found, text, line } = tokens.peek();
      if (found !== "section" || text === "")
        tokens.unexpected(found === "section" ? "End" : "+, - or the next section");
      if (text === "end") break;
      const readEntry =
        readers[tokens.next().text as Section] ?? tokens.fail("This section is not supported here.", line);
      while (tokens.peek().kind !== "section") readEntry();
    }
    const { lower, upper } = model.draft;
    for (const column of this.binaries) {
      lower.data[column] = Math.max(lower.data[column], 0);
      upper.data[column] = Math.min(upper.data[column], 1);
    }
    return model.finish();
  }

  private label(): string | undefined {
    const { tokens } = this;
    if (tokens.peek().kind === "section" || !tokens.isSymbol(":", 1)) return undefined;
    const { text } = tokens.next();
    tokens.next();
    return text;
  }

  private variable(): number {
    return this.model.column(this.tokens.expect("name", "a variable"));
  }

  private integer(): number {
    const column = this.variable();
    this.model.draft.integer.data[column] = 1;
    return column;
  }

  /** The product of any signs that come next, or 0 if none does. */
  private signs(): number {
    for (let sign = 0; ; ) {
      if (this.tokens.accept("+")) sign ||= 1;
      else if (this.tokens.accept("-")) sign = -sign || -1;
      else return sign;
    }
  }

  private number(): number {
    const sign = this.signs() || 1;
    const text = this.tokens.expect("number", "a number");
    return sign * (/^i/i.test(text) ? Infinity : Number(text)) + 0;
  }

  private coefficient(): number | undefined {
    if (this.tokens.peek().kind !== "number") return undefined;
    const { line } = this.tokens.peek();
    const value = this.number();
    return Number.isFinite(value) ? value : this.tokens.fail("A coefficient must be finite.", line);
  }

  /** Whether a signed number and then a comparison come next. */
  private startsWithSide(): boolean {
    const { tokens } = this;
    const at = tokens.isSymbol("+") || tokens.isSymbol("-") ? 1 : 0;
    return tokens.peek(at).kind === "number" && tokens.peek(at + 1).kind === "comparison";
  }

  /** Reads terms into a row, for as long as signs join them, and returns their constant. */
  private expression(row: number): number {
    const { model, tokens } = this;
    let constant = 0;
    for (let first = true; ; first = false) {
      const sign = this.signs();
      const { kind } = tokens.peek();
      if (sign === 0 && (!first || kind === "section" || kind === "comparison")) return constant;
      if (tokens.accept("[")) {
        this.bracket(row, sign || 1);
        continue;
      }
      const coefficient = this.coefficient();
      const value = (sign || 1) * (coefficient ?? 1);
      if (
        coefficient !== undefined &&
        !tokens.accept("*") &&
        (tokens.peek().kind !== "name" || tokens.isSymbol(":", 1))
      )
        constant += value;
      else model.addTerm(row, tokens.expect("name", "a variable"), value);
      if (tokens.isSymbol("^") || tokens.isSymbol("*"))
        tokens.fail("Quadratic terms belong between [ and ].");
    }
  }

  private bracket(row: number, sign: number): void {
    const { tokens } = this;
    const products: [first: number, second: number, value: number][] = [];
    while (!tokens.accept("]")) {
      const value = (this.signs() || 1) * (this.coefficient() ?? 1);
      tokens.accept("*");
      const first = this.variable();
      const squared = tokens.accept("^");
      if (squared && this.number() !== 2) tokens.fail("The only power that is allowed is 2.");
      if (!squared) tokens.accept("*");
      products.push([first, squared ? first : this.variable(), value]);
    }
    const divisor = tokens.accept("/")
      ? this.coefficient() || tokens.fail("Expected a divisor, such as 2.")
      : 1;
    for (const [first, second, value] of products)
      this.model.addProduct(row, first, second, (sign * value) / divisor);
  }

  private constraint(): void {
    const { model, tokens } = this;
    const { line } = tokens.peek();
    const name = this.label();
    if (name !== undefined && model.rows.has(name))
      tokens.fail(`There are two constraints named ${quoted(name)}.`, line);
    if (name === placeholderRow) {
      this.expression(objectiveRow);
      this.trailingSide(() => {});
      return;
    }
    const row = model.addRow(name);
    if (tokens.peek().kind === "name" && tokens.peek(1).text === "=" && tokens.isSymbol("->", 3)) {
      const column = this.variable();
      tokens.next();
      const value = this.number();
      if (value !== 0 && value !== 1) tokens.fail("An indicator's variable must equal 0 or 1.", line);
      tokens.next();
      model.indicators.push({ row, column, value: value === 1 ? 1 : 0 });
    }
    const range = { lower: -Infinity, upper: Infinity };
    const limit = (side: "lower" | "upper", value: number): void => {
      range[side] = value;
    };
    const leading = this.leadingSide(limit);
    const constant = this.expression(row);
    if (!leading || tokens.peek().kind === "comparison") this.trailingSide(limit);
    const after = tokens.peek();
    if (after.line === tokens.lastLine && after.kind !== "section" && !tokens.isSymbol(":", 1)) {
      tokens.unexpected("the end of the constraint, as variables belong on its left");
    }
    model.setSides(row, range.lower - constant, range.upper - constant);
  }

  /** Reads `5 <=` if that is next. */
  private leadingSide(limit: (side: "lower" | "upper", value: number) => void): boolean {
    if (!this.startsWithSide()) return false;
    const value = this.number();
    const comparison = this.tokens.next().text;
    if (comparison !== ">") limit("lower", value);
    if (comparison !== "<") limit("upper", value);
    return true;
  }

  /** Reads `<= 5`. */
  private trailingSide(limit: (side: "lower" | "upper", value: number) => void): void {
    const comparison = this.tokens.expect("comparison", "<=, >= or =");
    const value = this.number();
    if (comparison !== "<") limit("lower", value);
    if (comparison !== ">") limit("upper", value);
  }

  private bound(): void {
    const { tokens } = this;
    const limits: [side: "lower" | "upper", value: number][] = [];
    const limit = (side: "lower" | "upper", value: number): void => void limits.push([side, value]);
    const leading = this.leadingSide(limit);
    const name = tokens.expect("name", "a variable");
    if (!leading && tokens.peek().text.toLowerCase() === "free") {
      tokens.next();
      limits.push(["lower", -Infinity], ["upper", Infinity]);
    } else if (!leading || tokens.peek().kind === "comparison") this.trailingSide(limit);
    for (const [side, value] of limits) this.model.setBound(name, side, value);
  }

  /** `name: S1:: x:1 y:2` */
  private set(): void {
    const { tokens } = this;
    const startsType = (at: number): boolean =>
      /^s[12]$/i.test(tokens.peek(at).text) && tokens.isSymbol(":", at + 1) && tokens.isSymbol(":", at + 2);
    const name = startsType(0) ? undefined : this.label();
    if (!startsType(0)) tokens.unexpected("S1:: or S2::");
    const type = tokens.next().text.endsWith("1") ? 1 : 2;
    tokens.next();
    tokens.next();
    const members: [number, number][] = [];
    while (tokens.peek().kind === "name" && !startsType(0) && !startsType(2)) {
      const column = this.variable();
      if (!tokens.accept(":")) tokens.unexpected("a colon and a weight");
      members.push([column, this.number()]);
    }
    this.model.sets.push({ name, type, members });
  }
}
