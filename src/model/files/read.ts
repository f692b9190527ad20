import { unpack } from "../../io/gzip.js";
import type { Source } from "../../io/source.js";
import { readText } from "../../io/text.js";
import { InputError } from "../../runtime/errors.js";
import type { DeclaredModel } from "../declared.js";
import { Model } from "../model.js";
import { readLp } from "./read-lp.js";
import { readMps } from "./read-mps.js";

/** How to read a model file. */
export interface ReadModelOptions {
  /** By default the format is detected from the content. QPS is MPS. */
  readonly format?: "lp" | "mps";
  /** Is told of oddities that did not stop the reading. */
  readonly warn?: (message: string) => void;
}

/** Reads an LP, MPS or QPS file, gzipped or not, from a path or from a name and bytes. */
export async function readModel(file: string | Source, options: ReadModelOptions = {}): Promise<Model> {
  const source =
    typeof file === "string" ? await (await import("../../io/node-files.js")).readSource(file) : file;
  const origin = parseModel(await unpack(source), options);
  return new Model(origin.name, { allowBranching: true, origin });
}

export function parseModel(source: Source, { format, warn }: ReadModelOptions): DeclaredModel {
  const text = readText(source);
  const [, firstWord = ""] = /^[^\S\n]*([^\s*\\]+)/m.exec(text) ?? [];
  const detected = /^(name|rows|objsense|objname)$/i.test(firstWord)
    ? "mps"
    : /^m(in|ax)/i.test(firstWord)
      ? "lp"
      : undefined;
  if ((format ?? detected) === "mps") return readMps(text, source.name, warn);
  if ((format ?? detected) === "lp") return readLp(text, source.name);
  throw new InputError(
    "This is neither an LP file, which starts with Minimize or Maximize, nor an MPS file, which starts with NAME or ROWS.",
    { file: source.name },
  );
}
