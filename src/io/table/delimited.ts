import Papa from "papaparse";
import { InputError } from "../../runtime/errors.js";
import { checkTableSize } from "../limits.js";
import { occurrences } from "../text.js";
import { commonest, extent, type Grid } from "./grid.js";

// On a tie the earlier wins, since a comma may also be a decimal mark.
const delimiters = ["\t", ";", "|", ","];
const sampleRows = 60;

/** Splits CSV, TSV and their kin, or else columns between blanks. */
export function splitDelimited(file: string, content: string): Grid {
  // Excel's first line "sep=;" and a Markdown fence give way to empty lines, which keeps the numbering.
  const declared = /^"?sep=([^"\n])"?\n/.exec(content);
  const text = content
    .slice(declared ? declared[0].length - 1 : 0)
    .replace(/^```.*|\0/gm, "")
    .normalize();
  const delimiter = declared?.[1] ?? detectDelimiter(text);
  const lineCount = occurrences(text, "\n");
  checkTableSize(file, lineCount, lineCount + occurrences(text, delimiter));

  const { data, errors } =
    delimiter === " "
      ? { data: text.split("\n").map((line) => line.match(/"[^"]*"|\S+/g) ?? []), errors: [] }
      : Papa.parse<string[]>(text, { delimiter, newline: "\n" });
  const hasQuotes = text.includes('"');
  const rows: string[][] = [];
  const lines: number[] = [];
  let line = 1;
  for (const [index, row] of data.entries()) {
    if (index === errors[0]?.row) {
      const remedy = 'Close it, and write a quote within a cell twice ("").';
      throw new InputError(`A quoted cell does not end where it should. ${remedy}`, { file, line });
    }
    const start = line++;
    for (let k = 0; k < row.length; k++) {
      if (hasQuotes) line += occurrences(row[k], "\n");
      // After a blank, the parser leaves a cell's quotes on.
      const loose = hasQuotes && (delimiter === " " || row[k].startsWith(" "));
      row[k] = (loose ? row[k].replace(/^ *"([^"]*)" *$/, "$1") : row[k]).trim();
    }
    if (extent(row) === 0) continue;
    rows.push(row);
    lines.push(start);
  }
  if (rows.length > 1) rows[0] = alignedHeader(rows, delimiter, text.startsWith('"'));
  return { file, rows, lines, delimiter };
}

/** NumPy puts a # before its header, and R, which quotes its header, gives the rows' names none. */
function alignedHeader(rows: readonly string[][], delimiter: string, isQuoted: boolean): string[] {
  const [header] = rows;
  const longerBy = (surplus: number): boolean =>
    rows.every((row) => row === header || row.length === header.length + surplus);
  if (delimiter === " " && header[0] === "#" && longerBy(-1)) return header.slice(1);
  const lacksCorner =
    isQuoted && /\s/.test(delimiter) && header.length > 1 && header[0] !== "" && longerBy(1);
  return lacksCorner ? ["", ...header] : header;
}

/** The delimiter that gives the most rows one width. */
function detectDelimiter(text: string): string {
  const sample = text.slice(0, 1 << 20);
  let best = { delimiter: " ", times: 0 };
  for (const delimiter of delimiters) {
    if (!sample.includes(delimiter)) continue;
    const { data } = Papa.parse<string[]>(sample, { delimiter, newline: "\n", preview: sampleRows });
    const widths = data.filter((row) => row.join("").trim() !== "").map((row) => row.length);
    const split = widths.filter((width) => width > 1);
    const { times } = commonest(split);
    if (times > best.times && 4 * split.length >= widths.length) best = { delimiter, times };
  }
  return best.delimiter;
}
