import { strToU8, zipSync } from "fflate";
import type { ReadContext, Source } from "../../src/io/source.js";
import { InputError } from "../../src/runtime/errors.js";

type Content = string | Uint8Array;

/** A file held in memory. */
export const sourceOf = (content: Content, name = "test"): Source => ({
  name,
  bytes: typeof content === "string" ? new TextEncoder().encode(content) : content,
});

/** A reader's surroundings: further files by name, and the warnings that it gave. */
export function contextOf(files: Record<string, Content> = {}): ReadContext & { warnings: string[] } {
  const warnings: string[] = [];
  return {
    warnings,
    async open(file) {
      if (files[file] === undefined) throw new InputError("Cannot be read: there is no such file.", { file });
      return sourceOf(files[file], file);
    },
    warn: (message) => void warnings.push(message),
  };
}

/** The smallest xlsx file that holds these sheets. A sheet given as a string is the XML of its rows. */
export function workbookOf(sheets: Record<string, (string | number | null)[][] | string>): Uint8Array {
  const cell = (value: string | number | null, at: string) => {
    if (value === null) return "";
    if (typeof value === "number") return `<c r="${at}"><v>${value}</v></c>`;
    return `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const row = (cells: (string | number | null)[], r: number) =>
    `<row r="${r + 1}">${cells.map((value, c) => cell(value, `${String.fromCharCode(65 + c)}${r + 1}`)).join("")}</row>`;
  const names = Object.keys(sheets);
  const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const parts: Record<string, string> = {
    "xl/workbook.xml": `<workbook xmlns:r="${relations}"><sheets>${names.map((name, k) => `<sheet name="${name}" r:id="r${k}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, k) => `<Relationship Id="r${k}" Type="${relations}/worksheet" Target="worksheets/s${k}.xml"/>`).join("")}</Relationships>`,
  };
  for (const [k, rows] of Object.values(sheets).entries()) {
    const xml = typeof rows === "string" ? rows : rows.map(row).join("");
    parts[`xl/worksheets/s${k}.xml`] = `<worksheet><sheetData>${xml}</sheetData></worksheet>`;
  }
  const entries = Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)]);
  return zipSync(Object.fromEntries(entries), { mtime: "2024-01-01" });
}
