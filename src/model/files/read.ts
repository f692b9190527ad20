import { unpack } from "../../io/gzip.js";
import type { Source } from "../../io/source.js";
import { readText } from "../../io/text.js";
import { InputError } from "../../runtime/errors.js";
import { choose } from "../../runtime/options.js";
import type { Sense } from "../../runtime/result.js";
import { type OptionNames, warnOfUnknownOptions, warnOnce } from "../../runtime/warnings.js";
import type { DeclaredModel } from "../declared.js";
import { Model } from "../model.js";
import { foreignDialect } from "./dialects.js";
import type { FileModel } from "./file-model.js";
import { readLp } from "./read-lp.js";
import { readMps } from "./read-mps.js";

/** How to read a model file. */
export interface ReadModelOptions {
  /** By default the format is detected from the content. QPS is MPS. */
  readonly format?: "lp" | "mps";
  /** Takes the place of the file's own sense, which an MPS file often lacks. */
  readonly sense?: Sense;
  /** Is told of oddities that did not stop the reading. By default they go to `console.warn`. */
  readonly warn?: (message: string) => void;
}

const optionNames: OptionNames<ReadModelOptions> = { format: true, sense: true, warn: true };

/** Reads an LP, MPS or QPS file, gzipped or not, from a path or from a name and bytes. */
export async function readModel(file: string | Source, options: ReadModelOptions = {}): Promise<Model> {
  warnOfUnknownOptions("readModel", options, optionNames);
  const source =
    typeof file === "string" ? await (await import("../../io/node-files.js")).readSource(file) : file;
  const origin = parseModel(await unpack(source), options);
  return new Model(origin.name, { allowBranching: true, origin });
}

export function parseModel(source: Source, options: ReadModelOptions): DeclaredModel {
  const { sense, warn = warnOnce } = options;
  if (sense !== undefined) choose({ minimize: true, maximize: true }, sense, "sense");
  const text = readText(source);
  let model: FileModel;
  try {
    model = readFormat(text, source.name, options);
  } catch (error) {
    const dialect = error instanceof InputError ? foreignDialect(text) : undefined;
    throw dialect ? new InputError(dialect, { file: source.name }) : error;
  }
  model.sense = sense ?? model.sense;
  try {
    return model.finish();
  } finally {
    // A doubtful reading may be the very reason that the model is refused.
    for (const warning of model.warnings) warn(`${source.name}: ${warning}`);
  }
}

function readFormat(
  text: string,
  file: string,
  { format = detectFormat(text), sense }: ReadModelOptions,
): FileModel {
  if (format === "mps") return readMps(text, file, sense);
  if (format === "lp") return readLp(text, file);
  throw new InputError(
    "This is neither an LP file, which starts with Minimize or Maximize, nor an MPS file, which starts with NAME or ROWS.",
    { file },
  );
}

function detectFormat(text: string): ReadModelOptions["format"] {
  const [, firstWord = ""] = /^[^\S\n]*([^\s*\\]+)/m.exec(text) ?? [];
  if (/^(name|rows|objsense|objname)$/i.test(firstWord)) return "mps";
  return /^m(in|ax)/i.test(firstWord) ? "lp" : undefined;
}
