/** A cell's row and column, from 0. */
type Position = readonly [row: number, column: number];

/** What a worksheet's XML says that its values do not. */
export interface SheetSurvey {
  /** The number of the last row. */
  readonly rows: number;
  /** Of the rectangle from A1 to the farthest cell that has content, which the parser fills. */
  readonly cells: number;
  /** The cells that hold an error such as #REF!, or a formula that was never computed, with a text for each. */
  readonly faults: readonly { at: Position; text: string }[];
  readonly merges: readonly { first: Position; last: Position }[];
  /** From 1. */
  readonly hiddenRows: ReadonlySet<number>;
}

/** Stands for a formula that the file holds no value for. */
export const uncomputed = "#FORMULA!";

const rowsAndCells = /<(?:\w+:)?(row|c)(?=[\s/>])([^<>]*)>/g;
const attributePatterns = new Map<string, RegExp>();

/** An attribute among those of an XML tag, with or without the prefix of a namespace. */
export function attribute(tag: string, name: string): string | undefined {
  const pattern = attributePatterns.get(name) ?? new RegExp(`[\\s:]${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)')`);
  attributePatterns.set(name, pattern);
  const match = pattern.exec(tag);
  return match?.[1] ?? match?.[2];
}

/** Every tag of this name, whatever the prefix of its namespace. */
export function tagsNamed(xml: string, name: string): string[] {
  return xml.match(new RegExp(`<(?:\\w+:)?${name}\\s(?:[^<>"']|"[^"<]*"|'[^'<]*')*>`, "g")) ?? [];
}

/** Addresses are optional, and some exporters leave them out, but the parser needs them. */
export function withAddresses(xml: string): string {
  if (!/<(?:\w+:)?(?:row|c)(?=[\s/>])(?![^<>]*\sr\s*=)/.test(xml)) return xml;
  let row = 0;
  let column = -1;
  return xml.replace(rowsAndCells, (tag: string, name: string, attributes: string) => {
    const given = attribute(attributes, "r");
    if (name === "row") [row, column] = [Number(given ?? row + 1), -1];
    else column = given ? positionOf(given)[1] : column + 1;
    const address = name === "row" ? row : `${lettersOf(column)}${row}`;
    return given ? tag : `${tag.slice(0, -attributes.length - 1)} r="${address}"${attributes}>`;
  });
}

/** Surveys a worksheet whose rows and cells all have addresses. */
export function surveySheet(xml: string): SheetSurvey {
  const faults: { at: Position; text: string }[] = [];
  const hiddenRows = new Set<number>();
  let [rows, filledRows, columns] = [0, 0, 0];
  for (const { 0: tag, 1: name, 2: attributes, index } of xml.matchAll(rowsAndCells)) {
    const at = positionOf(attribute(attributes, "r") ?? "");
    rows = Math.max(rows, at[0] + 1);
    if (name === "row" && /^(1|true)$/.test(attribute(attributes, "hidden") ?? "")) hiddenRows.add(at[0] + 1);
    if (name === "row" || attributes.endsWith("/")) continue;
    filledRows = rows;
    columns = Math.max(columns, at[1] + 1);
    const text = faultOf(xml, index + tag.length, attribute(attributes, "t"));
    if (text) faults.push({ at, text });
  }
  const merges = tagsNamed(xml, "mergeCell").map((tag) => {
    const [first, last = first] = (attribute(tag, "ref") ?? "").split(":").map(positionOf);
    return { first, last };
  });
  return { rows, cells: filledRows * columns, faults, merges, hiddenRows };
}

const formulaAndValue = /\s*(<(?:\w+:)?f\b[^<]*(?:<\/(?:\w+:)?f>)?)?\s*(?:<(?:\w+:)?v\b[^<>]*>([^<]*))?/y;

function faultOf(xml: string, start: number, type: string | undefined): string | undefined {
  formulaAndValue.lastIndex = start;
  const [, formula, value] = formulaAndValue.exec(xml) ?? [];
  if (type === "e") return value?.trim() || "#VALUE!";
  // A formula may well give the empty text, and then it has that type.
  const computed = type === "inlineStr" || (type === "str" ? value !== undefined : value?.trim());
  return formula && !computed ? uncomputed : undefined;
}

function positionOf(address: string): Position {
  const [, letters, digits] = /^([A-Z]{0,3})(\d{1,7})$/.exec(address) ?? [];
  if (digits === undefined) throw new Error("A cell has no proper address.");
  let column = 0;
  for (const letter of letters) column = 26 * column + letter.charCodeAt(0) - 64;
  return [Number(digits) - 1, column - 1];
}

function lettersOf(column: number): string {
  return (
    (column < 26 ? "" : lettersOf(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26))
  );
}
