import { quoted } from "../../io/text.js";
import { InputError } from "../../runtime/errors.js";
import type { Sense } from "../../runtime/result.js";
import { FileModel, objectiveRow } from "./file-model.js";
import { constantColumn } from "./file-names.js";
import { MpsGeneralConstraints } from "./mps-general-constraints.js";
import { QuadraticSection } from "./mps-quadratic.js";
import { priorityFault, type RankedObjective } from "./objectives.js";

const fixedFields = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 36],
  [39, 47],
  [49, 61],
];
const numberPattern = /^[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?|inf(?:inity)?)$/i;
const boundsWithValue = ["UP", "LO", "FX", "LI", "UI", "SC", "SI"];
const boundsWithoutValue = ["FR", "MI", "PL", "BV"];

/** Reads the free or the fixed MPS format, with quadratic, indicator, SOS and semi-continuous extensions. */
export function readMps(text: string, file: string, sense?: Sense): FileModel {
  const lines = text.split("\n");
  // Only names with blanks need the fixed columns, and a file with those cannot be read without them.
  const failures: { line: number; error: unknown }[] = [];
  for (const fixed of [false, true]) {
    const reader = new MpsReader(file, fixed);
    try {
      reader.read(lines);
    } catch (error) {
      failures.push({ line: reader.line, error });
      continue;
    }
    if (reader.claimsMaximum && reader.model.sense !== "maximize" && !sense) {
      reader.model.warnings.add(
        "A comment says to maximise, but only OBJSENSE counts, so the objective is minimised. " +
          'To maximise it, pass --sense maximize (in a program, sense: "maximize").',
      );
    }
    return reader.model;
  }
  throw failures[failures[1].line > failures[0].line ? 1 : 0].error;
}

class MpsReader {
  readonly model: FileModel;
  line = 0;
  /** PuLP gives the sense only in a comment. */
  claimsMaximum = false;
  private fromPyomo = false;
  private readonly quadratics: QuadraticSection[] = [];
  private readonly general = new MpsGeneralConstraints((message) => this.fail(message));
  private readonly objectives = new Map<string, RankedObjective>();
  private readonly file: string;
  private readonly fixed: boolean;
  private objectiveName: string | undefined;
  private readonly droppedRows = new Set<string>();
  private readonly kinds: string[] = [];
  private readonly sides = new Map<number, number>();
  private readonly ranges = new Map<number, number>();
  /** The one vector that is read from each of RHS, RANGES and BOUNDS. */
  private readonly vectors = new Map<string, string>();
  private marked = false;
  /** Integer columns of which no bound has been read: by tradition they are binary. */
  private readonly unboundedIntegers = new Set<number>();
  /** By row, the last column that had a non-zero entry in it. */
  private readonly lastEntries = new Map<string, string>();
  private readonly lowerGiven = new Set<string>();

  constructor(file: string, fixed: boolean) {
    this.file = file;
    this.fixed = fixed;
    this.model = new FileModel(file);
  }

  read(lines: readonly string[]): void {
    let readRecord: (fields: string[]) => void = () => this.fail("Expected a section such as NAME or ROWS.");
    for (const text of lines) {
      this.line++;
      if (text.startsWith("*")) this.readComment(text.slice(1));
      if (text.startsWith("*") || text.trim() === "") continue;
      const words = text.trim().split(/\s+/);
      const title = /^\s/.test(text) || this.isRecord(words) ? "" : words[0].toUpperCase();
      if (title === "ENDATA") {
        this.finish();
        return;
      }
      const rest = text.slice(title.length).trim();
      const next = title === "" ? undefined : this.section(title, rest);
      if (next) readRecord = next;
      else if (title !== "" && words.length === 1 && !/^M(AX|IN)/.test(title))
        this.fail(`The section ${quoted(words[0])} is not supported.`);
      else readRecord(this.fieldsOf(text, words));
    }
    this.fail("The file ends before ENDATA. It may have been cut short.");
  }

  /** Whether a line that starts in the first column is about a column with a name such as NAME or ENDATA. */
  private isRecord(words: string[]): boolean {
    if (words.length !== 3 && words.length !== 5) return false;
    const { rows, columns } = this.model;
    const known = rows.has(words[1]) || this.droppedRows.has(words[1]) || columns.has(words[1]);
    return known && numberPattern.test(words[2]);
  }

  private readComment(comment: string): void {
    this.model.decoder.note(comment);
    this.claimsMaximum ||= /^\s*(?:obj)?sense\s*:?\s*max/i.test(comment);
    this.fromPyomo ||= /^\s*Source:\s*Pyomo/.test(comment);
  }

  private fieldsOf(text: string, words: string[]): string[] {
    if (this.fixed) {
      const overflows = fixedFields.some(([start]) => (text[start - 1] ?? " ") !== " ");
      if (overflows) this.fail("The record does not fit the fixed columns of MPS.");
      return fixedFields.map(([start, end]) => text.slice(start, end).trim()).filter((field) => field !== "");
    }
    const comment = words.findIndex(
      (word, k) =>
        k >= 2 && word.startsWith("$") && !this.model.rows.has(word) && !this.model.columns.has(word),
    );
    return comment < 0 ? words : words.slice(0, comment);
  }

  /** The reader of a section's records, or nothing if the line starts no section. */
  private section(title: string, rest: string): ((fields: string[]) => void) | undefined {
    const withInline = (read: (fields: string[]) => void): typeof read => {
      if (rest !== "") read([rest]);
      return read;
    };
    switch (title) {
      case "NAME":
        this.model.name = rest || undefined;
        return () => this.fail("Expected the section ROWS.");
      case "OBJSENSE":
        return withInline(([word]) => {
          if (!/^(max|min)/i.test(word)) this.fail(`Expected MAX or MIN, but found ${quoted(word)}.`);
          this.model.sense = /^max/i.test(word) ? "maximize" : "minimize";
        });
      case "OBJNAME":
        return withInline(([name]) => {
          this.objectiveName = name;
        });
      case "QUADOBJ":
      case "QMATRIX":
      case "QSECTION":
      case "QCMATRIX": {
        const row = rest === "" ? objectiveRow : this.rowOf(rest);
        const section = new QuadraticSection(title, row ?? objectiveRow);
        if (row !== undefined) this.quadratics.push(section);
        return (fields) => this.readProduct(fields, section);
      }
    }
    // Free-format records may start in the first column, and a vector is often called RHS.
    if (rest !== "") return undefined;
    if (["ROWS", "LAZYCONS", "USERCUTS"].includes(title)) return (fields) => this.readRow(fields);
    if (title === "COLUMNS") return (fields) => this.readColumn(fields);
    if (title === "RHS" || title === "RANGES") return (fields) => this.readSides(fields, title);
    if (title === "BOUNDS") return (fields) => this.readBound(fields);
    if (title === "GENCONS") return (fields) => this.general.read(fields, this.model.columns);
    if (title === "SOS") return (fields) => this.readSetRecord(fields);
    return title === "INDICATORS" ? (fields) => this.readIndicator(fields) : undefined;
  }

  private readRow(fields: string[]): void {
    const [kind, name] = [fields[0].toUpperCase(), fields[1]];
    const ranked = kind === "N" && fields.length === 6;
    if (ranked)
      this.objectives.set(name, { name, priority: this.finite(fields[2]), weight: this.finite(fields[3]) });
    else if (fields.length !== 2 || !/^[NLGE]$/.test(kind))
      this.fail("Expected N, L, G or E and the name of a row.");
    if (this.model.rows.has(name) || this.droppedRows.has(name))
      this.fail(`The row ${quoted(name)} is declared twice.`);
    if (kind === "N") {
      this.objectiveName ??= name;
      this.droppedRows.add(name);
    } else this.kinds[this.model.addRow(name)] = kind;
  }

  private readColumn(fields: string[]): void {
    if (fields[1] === "'MARKER'") {
      if (!/^'INT(ORG|END)'$/.test(fields[2])) this.fail("Expected the marker 'INTORG' or 'INTEND'.");
      this.marked = fields[2] === "'INTORG'";
      return;
    }
    if (fields.length !== 3 && fields.length !== 5)
      this.fail("Expected a column, then one or two rows, each with a number.");
    const { model } = this;
    if (fields[0] !== constantColumn) model.column(fields[0]);
    for (let at = 1; at < fields.length; at += 2) {
      const [row, value] = [this.rowOf(fields[at]), this.finite(fields[at + 1])];
      if (value !== 0 && this.lastEntries.get(fields[at]) === fields[0])
        model.warnings.add(
          "COLUMNS has some entries twice, and they were added up. Other solvers differ, so keep one of each.",
        );
      if (value !== 0) this.lastEntries.set(fields[at], fields[0]);
      if (row !== undefined) model.addTerm(row, fields[0], this.weightOf(fields[at]) * value);
    }
    if (!this.marked) return;
    this.makeInteger(fields[0]);
    this.unboundedIntegers.add(model.column(fields[0]));
  }

  private readSides(fields: string[], title: string): void {
    if (fields.length < 2 || fields.length > 5)
      this.fail(`Expected one or two rows in ${title}, each with a number.`);
    const named = fields.length % 2;
    const pairs = [named, named + 2]
      .filter((at) => at < fields.length)
      .map((at) => [this.rowOf(fields[at]), this.weightOf(fields[at]) * this.number(fields[at + 1])]);
    if (named && !this.isChosen(title, fields[0])) return;
    for (const [row, value = 0] of pairs) {
      if (row === objectiveRow && title === "RHS") this.model.addOffset(-this.finite(String(value)));
      else if (row !== undefined && row !== objectiveRow)
        (title === "RHS" ? this.sides : this.ranges).set(row, value);
    }
  }

  private readBound(fields: string[]): void {
    const { model } = this;
    const kind = fields[0].toUpperCase();
    const takesValue = boundsWithValue.includes(kind);
    if ((!takesValue && !boundsWithoutValue.includes(kind)) || fields.length < 2 || fields.length > 4) {
      this.fail(
        `Expected a bound (${[...boundsWithValue, ...boundsWithoutValue].join(", ")}), a column and a number.`,
      );
    }
    const isColumn = (name: string): boolean => model.columns.has(name) || name === constantColumn;
    const named =
      fields.length === 4 ||
      (fields.length === 3 && isColumn(fields[2]) && !(takesValue && isColumn(fields[1])));
    const [name, written] = fields.slice(named ? 2 : 1);
    if (!isColumn(name)) this.fail(`The column ${quoted(name)} is not in COLUMNS.`);
    if (named && !this.isChosen("BOUNDS", fields[1])) return;
    const isSemi = kind === "SC" || kind === "SI";
    const value = takesValue ? this.number(written ?? (isSemi ? "0" : "")) : 0;
    const lower = { LO: value, LI: value, FX: value, FR: -Infinity, MI: -Infinity, BV: 0 }[kind];
    const upper = isSemi
      ? value || Infinity
      : { UP: value, UI: value, FX: value, FR: Infinity, PL: Infinity, BV: 1 }[kind];
    if (lower !== undefined) {
      model.setBound(name, "lower", lower);
      this.lowerGiven.add(name);
    }
    if (upper !== undefined) model.setBound(name, "upper", upper);
    if (upper !== undefined && upper < 0 && !this.lowerGiven.has(name)) {
      model.setBound(name, "lower", -Infinity);
      this.model.warnings.add(
        "A column with a negative upper bound and no lower one so far was given the lower bound −∞.",
      );
    }
    if (["LI", "UI", "BV", "SI"].includes(kind)) this.makeInteger(name);
    if (isSemi) model.semiContinuous.add(model.column(name));
    this.unboundedIntegers.delete(model.columns.get(name) ?? -1);
  }

  private readProduct(fields: string[], section: QuadraticSection): void {
    if (fields.length !== 3 && fields.length !== 5)
      this.fail(`Expected two columns and a number in ${section.title}.`);
    for (let at = 1; at < fields.length; at += 2)
      section.add(this.columnOf(fields[0]), this.columnOf(fields[at]), this.finite(fields[at + 1]));
  }

  private readSetRecord(fields: string[]): void {
    const { sets, columns } = this.model;
    if (/^S[12]$/i.test(fields[0]) && !(columns.has(fields[0]) && numberPattern.test(fields[1] ?? ""))) {
      sets.push({
        name: fields[fields[1] === "SOS" ? 2 : 1],
        type: fields[0][1] === "1" ? 1 : 2,
        members: [],
      });
      return;
    }
    const [name, weight = ""] = fields.length === 1 ? fields[0].split(":") : fields.slice(-2);
    const set = sets.at(-1) ?? this.fail("Expected S1 or S2 before the members of a set.");
    set.members.push([this.columnOf(name), this.finite(weight)]);
  }

  private readIndicator([word, rowName, columnName, value]: string[]): void {
    const row =
      word.toUpperCase() === "IF" && /^[01](\.0*)?$/.test(value) ? this.model.rows.get(rowName) : undefined;
    if (row === undefined) this.fail("Expected IF, a constraint, a binary column, and 0 or 1.");
    this.model.indicators.push({
      row,
      column: this.columnOf(columnName),
      value: Number(value) === 1 ? 1 : 0,
    });
  }

  private finish(): void {
    const { model, objectiveName } = this;
    if (objectiveName !== undefined && !this.droppedRows.has(objectiveName))
      this.fail(`OBJNAME names ${quoted(objectiveName)}, which is not an N row in ROWS.`);
    const fault = priorityFault([...this.objectives.values()]);
    if (fault) throw new InputError(fault, { file: this.file });
    const dropped = [...this.droppedRows].filter((name) => this.rowOf(name) === undefined);
    if (dropped.length > 0) {
      model.warnings.add(
        `ROWS has several N rows. ${quoted(objectiveName ?? "")} is the objective, and the others, such as ` +
          `${quoted(dropped[0])}, were left out. To optimise another, name it in a section OBJNAME.`,
      );
    }
    for (const section of this.quadratics) section.addTo(model, this.fromPyomo);
    this.general.addTo(model);
    if (this.unboundedIntegers.size > 0) {
      model.warnings.add(
        "Integer columns without any bound were read as binary. Give each a bound: BV if it is binary, PL if it has no limit.",
      );
    }
    for (const column of this.unboundedIntegers) model.draft.upper.data[column] = 1;
    this.kinds.forEach((kind, row) => {
      const side = this.sides.get(row) ?? 0;
      const range = this.ranges.get(row);
      const width = Math.abs(range ?? (kind === "E" ? 0 : Infinity));
      const downward = kind === "L" || (kind === "E" && (range ?? 0) < 0);
      const far = width === Infinity ? (downward ? -Infinity : Infinity) : side + (downward ? -width : width);
      model.setSides(row, downward ? far : side, downward ? side : far);
    });
  }

  private makeInteger(name: string): void {
    this.model.makeInteger(this.model.column(name));
  }

  private weightOf(row: string): number {
    return this.objectives.get(row)?.weight ?? 1;
  }

  private isChosen(title: string, vector: string): boolean {
    if (!this.vectors.has(title)) this.vectors.set(title, vector);
    const chosen = this.vectors.get(title) as string;
    if (chosen !== vector)
      this.model.warnings.add(`${title} has several vectors, and only ${quoted(chosen)} was read.`);
    return chosen === vector;
  }

  /** Nothing for an N row that is not the objective. */
  private rowOf(name: string): number | undefined {
    if (name === this.objectiveName || this.objectives.has(name)) return objectiveRow;
    if (this.droppedRows.has(name)) return undefined;
    return this.model.rows.get(name) ?? this.fail(`The row ${quoted(name)} is not in ROWS.`);
  }

  private columnOf(name: string): number {
    return this.model.columns.get(name) ?? this.fail(`The column ${quoted(name)} is not in COLUMNS.`);
  }

  private number(word: string): number {
    if (!numberPattern.test(word))
      this.fail(`Expected a number, but found ${word === "" ? "nothing" : quoted(word)}.`);
    const value = Number(word);
    return Number.isNaN(value) ? Number(word.replace(/inf.*/i, "Infinity").replace(/d/i, "e")) : value;
  }

  private finite(word: string): number {
    const value = this.number(word);
    return Number.isFinite(value) ? value : this.fail(`A coefficient must be finite, not ${quoted(word)}.`);
  }

  private fail(message: string): never {
    throw new InputError(message, { file: this.file, line: this.line });
  }
}
