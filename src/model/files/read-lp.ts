import { quoted } from "../../io/text.js";
import { FileModel, objectiveRow } from "./file-model.js";
import { placeholderRow } from "./file-names.js";
import { doubtOfComment, doubtOfNames, doubtOfUnused } from "./lp-doubts.js";
import { readGeneralConstraint } from "./lp-general-constraints.js";
import { LpSections, type Section } from "./lp-sections.js";
import { LpTokens } from "./lp-tokens.js";
import { priorityFault, type RankedObjective } from "./objectives.js";

type Limit = (side: "lower" | "upper", value: number) => void;

/** Reads the CPLEX LP format, with quadratic terms, indicators, ordered sets and Gurobi's general constraints. */
export function readLp(text: string, file: string): FileModel {
  return new LpReader(text, file).read();
}

class LpReader {
  private readonly model: FileModel;
  private readonly tokens: LpTokens;
  private readonly sections: LpSections;
  /** Words such as `c1:x` that were read as a label and a term, with their lines. */
  private readonly splitWords = new Map<string, number>();
  /** Variables that have only been given bounds or a type so far, with their lines. */
  private readonly unused = new Map<string, number>();

  constructor(text: string, file: string) {
    this.model = new FileModel(file);
    this.tokens = new LpTokens(text, file, (comment) => {
      this.model.decoder.note(comment);
      this.warn(doubtOfComment(comment));
      this.model.name ??= /^\s*Problem name\s*:\s*(\S+)/i.exec(comment)?.[1];
    });
    this.sections = new LpSections(this.tokens, this.model.columns);
  }

  read(): FileModel {
    const { model, tokens, sections } = this;
    const sense = sections.take();
    if (sense !== "minimize" && sense !== "maximize")
      return sense
        ? tokens.fail("Expected Minimize or Maximize first.", sections.line)
        : tokens.unexpected("Minimize or Maximize");
    model.sense = sense;
    this.objectives();
    for (let section = sections.take(); section !== "end"; section = sections.take()) {
      if (section) this.readerOf(section)();
      else tokens.unexpected(tokens.peek().kind === "end of file" ? "End" : "+, - or the next section");
    }
    this.checkRest();
    for (const [word, line] of this.splitWords) {
      if (!model.columns.has(word)) continue;
      tokens.fail(
        `${quoted(word)} could be a variable, or a label and a term. Put a label and a blank before it.`,
        line,
      );
    }
    this.warn(doubtOfNames(model.columns));
    const [unused] = this.unused;
    // General constraints are tied to their variables only later.
    if (unused && model.generalConstraints.length === 0) this.warn(doubtOfUnused(...unused));
    return model;
  }

  private warn(doubt: string | undefined): void {
    if (doubt) this.model.warnings.add(doubt);
  }

  private readerOf(section: Section): () => void {
    const { model, tokens, sections } = this;
    switch (section) {
      case "constraints":
        return this.entries(() => this.constraint(this.label()));
      case "generalConstraints":
        return this.entries(() => this.generalConstraint());
      case "bounds":
        return this.entries(() => this.bound());
      case "sets":
        return this.entries(() => this.set());
      case "binaries":
        return this.list((column) => model.makeBinary(column));
      case "integers":
        return this.list((column) => model.makeInteger(column));
      case "semiContinuous":
        return this.list((column) => model.semiContinuous.add(column));
      case "piecewiseObjective":
        return tokens.fail(
          "Piecewise-linear sections are not supported. Use an ordered set of type 2.",
          sections.line,
        );
      case "scenario":
        return tokens.fail(
          "Multiple scenarios are not supported. Write each as a file of its own.",
          sections.line,
        );
      default:
        return tokens.fail(
          "This is a second objective, and multiple objectives are not supported. Keep one.",
          sections.line,
        );
    }
  }

  private entries(readEntry: () => void): () => void {
    return () => {
      while (!this.sections.endsEntries()) readEntry();
    };
  }

  private list(declare: (column: number) => void): () => void {
    return () => {
      for (const listed = new Set<string>(); !this.sections.endsList(listed); ) {
        listed.add(this.tokens.peek().text);
        declare(this.model.column(this.declaredName()));
      }
    };
  }

  private checkRest(): void {
    const { kind, text, line } = this.tokens.peek();
    if (kind === "end of file") return;
    if (/^(?:gin|int|free|sub|slb)$/i.test(text))
      this.tokens.fail(
        "Declarations after End are LINDO's format. Put them in Bounds, Generals and Binaries before it.",
      );
    this.model.warnings.add(
      `The text after End, from line ${line} on, was not read. If it is part of the model, move End.`,
    );
  }

  private objectives(): void {
    const { model, tokens } = this;
    if (!/^multi$/i.test(tokens.peek().text) || !/^objectives?$/i.test(tokens.peek(2).text)) {
      this.label();
      model.addOffset(this.expression(objectiveRow));
      if (tokens.isSymbol(":", 1) && !/^(?:st\.?|s\.t\.?)$/i.test(tokens.peek().text))
        tokens.fail(
          `Expected Subject To before ${quoted(tokens.peek().text)}. Multiple objectives need the title multi-objectives.`,
        );
      return;
    }
    const { line } = tokens.next();
    tokens.next();
    tokens.next();
    const objectives: RankedObjective[] = [];
    for (let name = this.label(); name !== undefined; name = this.label()) {
      const settings: Record<string, number> = { priority: 0, weight: 1 };
      while (/^(?:priority|weight|abstol|reltol)$/i.test(tokens.peek().text) && tokens.peek(1).text === "=") {
        const key = tokens.next().text.toLowerCase();
        tokens.next();
        settings[key] = tokens.number();
      }
      objectives.push({ name, priority: settings.priority, weight: settings.weight });
      model.addOffset(this.expression(objectiveRow, settings.weight));
    }
    const fault = priorityFault(objectives);
    if (fault) tokens.fail(fault, line);
  }

  private label(): string | undefined {
    const { tokens } = this;
    const { kind, text: word, line } = tokens.peek();
    if (kind !== "name" && kind !== "number") return undefined;
    if (!tokens.isSymbol(":", 1) && !this.model.columns.has(word)) tokens.splitName("first");
    if (!tokens.isSymbol(":", 1)) return undefined;
    const { text } = tokens.next();
    tokens.next();
    if (text !== word) this.splitWords.set(word, line);
    return text;
  }

  private variable(): number {
    return this.model.column(this.usedName());
  }

  private usedName(): string {
    const name = this.tokens.expect("name", "a variable");
    this.unused.delete(name);
    return name;
  }

  private declaredName(): string {
    const { line } = this.tokens.peek();
    const name = this.tokens.expect("name", "a variable");
    if (!this.model.knows(name)) this.unused.set(name, line);
    return name;
  }

  private coefficient(): number | undefined {
    if (this.tokens.peek().kind !== "number") return undefined;
    const { line } = this.tokens.peek();
    const value = this.tokens.number();
    return Number.isFinite(value) ? value : this.tokens.fail("A coefficient must be finite.", line);
  }

  /** Whether a variable comes next, at a place where the expression could also be over. */
  private continues(row: number): boolean {
    const { tokens } = this;
    if (tokens.peek().kind !== "name" || tokens.isSymbol(":", 1)) return false;
    return row !== objectiveRow || !this.sections.endsObjective();
  }

  /** Reads `weight` times the terms into a row, for as long as signs join them, and returns their constant. */
  private expression(row: number, weight = 1): number {
    const { model, tokens } = this;
    let constant = 0;
    for (let first = true; ; first = false) {
      const sign = tokens.signs();
      const opens = first && (tokens.peek().kind === "number" || tokens.isSymbol("[") || this.continues(row));
      if (sign === 0 && !opens) return constant;
      if (tokens.accept("[")) {
        this.bracket(row, weight * (sign || 1));
        continue;
      }
      const coefficient = this.coefficient();
      const value = weight * (sign || 1) * (coefficient ?? 1);
      if (coefficient !== undefined && !tokens.accept("*") && !this.continues(row)) constant += value;
      else model.addTerm(row, this.usedName(), value);
      if (tokens.isSymbol("^") || tokens.isSymbol("*"))
        tokens.fail("Quadratic terms belong between [ and ].");
    }
  }

  private bracket(row: number, factor: number): void {
    const { tokens } = this;
    const products: [first: number, second: number, value: number][] = [];
    while (!tokens.accept("]")) {
      const value = (tokens.signs() || 1) * (this.coefficient() ?? 1);
      tokens.accept("*");
      const first = this.variable();
      const squared = tokens.accept("^");
      if (squared && this.tokens.number() !== 2) tokens.fail("The only power that is allowed is 2.");
      if (!squared) tokens.accept("*");
      products.push([first, squared ? first : this.variable(), value]);
    }
    const divisor = tokens.accept("/")
      ? this.coefficient() || tokens.fail("Expected a divisor, such as 2.")
      : 1;
    for (const [first, second, value] of products)
      this.model.addProduct(row, first, second, (factor * value) / divisor);
  }

  private generalConstraint(): void {
    const name = this.label();
    if (this.tokens.isSymbol("->", 3)) this.constraint(name);
    else this.model.generalConstraints.push(readGeneralConstraint(this.tokens, name));
  }

  private constraint(name: string | undefined): void {
    const { model, tokens } = this;
    const { line } = tokens.peek();
    if (name === placeholderRow) {
      this.expression(objectiveRow);
      this.trailingSide(() => {});
      return;
    }
    const row = model.addRow(name);
    if (tokens.peek().kind === "name" && tokens.peek(1).text === "=" && tokens.isSymbol("->", 3)) {
      const column = this.variable();
      tokens.next();
      const value = this.tokens.number();
      if (value !== 0 && value !== 1) tokens.fail("An indicator's variable must equal 0 or 1.", line);
      tokens.next();
      model.indicators.push({ row, column, value: value === 1 ? 1 : 0 });
    }
    const range = { lower: -Infinity, upper: Infinity };
    const limit: Limit = (side, value) => {
      range[side] = value;
    };
    const leading = this.leadingSide(limit);
    const constant = this.expression(row);
    if (!leading || tokens.peek().kind === "comparison") this.trailingSide(limit);
    if (!this.endsConstraint())
      tokens.unexpected("the end of the constraint, as variables belong on its left");
    model.setSides(row, range.lower - constant, range.upper - constant);
  }

  /** `x <= 5 - y` must not pass for two constraints, unless the whole section is written on one line. */
  private endsConstraint(): boolean {
    const { tokens, sections } = this;
    if (tokens.peek().place !== "later" || tokens.isSymbol(":", 1) || sections.endsEntries()) return true;
    if (tokens.peek().text.includes(":") && !this.model.columns.has(tokens.peek().text)) return true;
    let at = 0;
    while (tokens.peek(at).place === "later" && tokens.peek(at).kind !== "comparison") at++;
    return sections.line === tokens.lastLine && tokens.peek(at).place === "later" && !tokens.isSign();
  }

  /** Reads `5 <=` if that is next. */
  private leadingSide(limit: Limit): boolean {
    if (!this.tokens.isLeadingSide()) return false;
    const value = this.tokens.number();
    const comparison = this.tokens.next().text;
    if (comparison !== ">") limit("lower", value);
    if (comparison !== "<") limit("upper", value);
    return true;
  }

  /** Reads `<= 5`. */
  private trailingSide(limit: Limit): void {
    const comparison = this.tokens.expect("comparison", "<=, >= or =");
    const value = this.tokens.number();
    if (comparison !== "<") limit("lower", value);
    if (comparison !== ">") limit("upper", value);
  }

  private bound(): void {
    const { tokens } = this;
    const limits: [side: "lower" | "upper", value: number][] = [];
    const limit: Limit = (side, value) => void limits.push([side, value]);
    const leading = this.leadingSide(limit);
    const name = this.declaredName();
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
    const hasTwoColons = (): boolean => tokens.isSymbol(":", 1) && tokens.isSymbol(":", 2);
    const startsSet = (): boolean => hasTwoColons() || (tokens.isSymbol(":", 1) && startsType(2));
    if (hasTwoColons()) tokens.splitName("last");
    const name = startsType(0) ? undefined : this.label();
    if (!startsType(0)) tokens.unexpected("S1:: or S2::");
    const type = tokens.next().text.endsWith("1") ? 1 : 2;
    tokens.next();
    tokens.next();
    const members: [number, number][] = [];
    while (tokens.peek().kind === "name" && !startsSet() && !this.sections.endsEntries()) {
      if (!tokens.isSymbol(":", 1)) tokens.splitName("last");
      const column = this.variable();
      if (!tokens.accept(":")) tokens.unexpected("a colon and a weight");
      members.push([column, this.tokens.number()]);
    }
    this.model.sets.push({ name, type, members });
  }
}
