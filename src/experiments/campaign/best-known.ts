import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, isAbsolute, join } from "node:path";
import Papa from "papaparse";
import { readSource } from "../../io/node-files.js";
import { readText } from "../../io/text.js";
import { InputError } from "../../runtime/errors.js";
import { packageFile } from "../../runtime/node-package.js";
import { optimalityTolerance } from "../../runtime/tolerances.js";
import { parseNumber, splitWords } from "../../runtime/words.js";
import { type PlannedInstance, pairsOf } from "./job.js";

/** A published value. Only summaries read these; no method ever sees one. */
export interface BestKnown {
  readonly value: number;
  /** How far an equal value may lie from this one, which was rounded for print. */
  readonly tolerance: number;
  readonly proved: boolean;
  /** The best published bound. */
  readonly bound?: number;
}

/** Finds the value for an instance, by its file's name and exactly its reading options. */
export type BestKnownLookup = (instance: PlannedInstance) => BestKnown | undefined;

/** The package's values for a problem, with those of `ownFile` taking their place. */
export async function readBestKnown(problem: string, ownFile?: string): Promise<BestKnownLookup> {
  const folder = packageFile("instances/best-known");
  // The problem may be the path of a module, which must not be joined to the folder.
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name === `${problem}.csv`) : [];
  const files = [...names.map((name) => join(folder, name)), ...(ownFile === undefined ? [] : [ownFile])];
  const values = new Map((await Promise.all(files.map(readValues))).flat());
  return ({ source, options }) => {
    if (!("path" in source)) return undefined;
    const named = Object.entries(options).map(([key, value]) => [
      key,
      typeof value === "string" && isAbsolute(value) ? basename(value) : value,
    ]);
    const key = keyOf(source.path, pairsOf(Object.fromEntries(named)));
    return values.get(key) ?? values.get(`${basename(dirname(source.path))}/${key}`);
  };
}

async function readValues(file: string): Promise<[string, BestKnown][]> {
  const [headings = [], ...lines] = Papa.parse<string[]>(readText(await readSource(file)), {
    delimiter: ",",
  }).data;
  const header = headings.map((heading) => heading.trim());
  if (!header.includes("file") || !header.includes("value")) {
    throw new InputError('The header must name the columns "file" and "value", between commas.', {
      file,
      line: 1,
    });
  }
  const folders = new Map<string, Set<string>>();
  for (const cells of lines) {
    const path = cells[header.indexOf("file")]?.trim() ?? "";
    if (dirname(path) !== ".")
      folders.set(basename(path), (folders.get(basename(path)) ?? new Set<string>()).add(dirname(path)));
  }
  return lines.flatMap((cells, k): [string, BestKnown][] => {
    if (cells.every((cell) => cell.trim() === "")) return [];
    const cell = (name: string): string => cells[header.indexOf(name)]?.trim() ?? "";
    const number = (name: string): number => {
      const value = parseNumber(cell(name));
      if (value !== undefined) return value;
      throw new InputError(`Expected a number as the ${name}, but found "${cell(name)}".`, {
        file,
        line: k + 2,
      });
    };
    const value = number("value");
    const tolerance = Math.max(halfOfLastDigit(cell("value")), optimalityTolerance * Math.abs(value));
    const bound = cell("bound") === "" ? undefined : number("bound");
    const key = keyOf(cell("file"), cell("options").split(/\s+/).filter(Boolean));
    // Where two sets use the same name, the folder tells them apart.
    const isShared = (folders.get(basename(cell("file")))?.size ?? 0) > 1;
    return [
      [
        isShared ? `${basename(dirname(cell("file")))}/${key}` : key,
        { value, tolerance, proved: cell("proved") === "yes", bound },
      ],
    ];
  });
}

function keyOf(file: string, pairs: readonly string[]): string {
  const settled = pairs
    .filter((pair) => !pair.startsWith("format="))
    .map((pair) => {
      const [name, value = ""] = pair.split("=");
      return `${splitWords(name)}=${parseNumber(value) ?? value}`;
    });
  return [basename(file).replace(/\.gz$/, ""), ...settled.sort()].join(" ");
}

function halfOfLastDigit(text: string): number {
  const [, decimals = "", exponent = "0"] = /(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text) ?? [];
  return 0.5 * 10 ** (Number(exponent) - decimals.length);
}
