import { total } from "../../collections/arrays.js";
import { InputError } from "../../runtime/errors.js";
import { type OptionNames, warnOfUnknownOptions } from "../../runtime/warnings.js";
import { dataFolder } from "./data-folder.js";
import { type BenchmarkSet, filesOfSet, readSets, setHolding } from "./manifest.js";

export const defaultMirror = "https://raw.githubusercontent.com";

/** A benchmark set with its size. */
export interface ListedSet extends BenchmarkSet {
  /** The number of its instances. */
  readonly instances: number;
  /** The size of all its files. */
  readonly kilobytes: number;
}

/** Where `fetchSets` gets files and puts them. */
export interface FetchOptions {
  /** The folder of benchmark files. The default is $MATHEUR_DATA, or else ~/.cache/matheur. */
  readonly data?: string;
  /** An address that serves <owner>/<repository>/<commit>/<path>. The default is $MATHEUR_MIRROR, or else GitHub. */
  readonly mirror?: string;
  /** Ends the downloads with an error. Finished files are kept. */
  readonly signal?: AbortSignal;
  /** Called with each file's path in the folder, once it is written. */
  readonly onFile?: (file: string) => void;
}

/** The sets in the data folder, after `fetchSets`. */
export interface FetchedSets {
  /** The data folder. */
  readonly folder: string;
  /** Each with the GitHub repositories that its files were copied from. */
  readonly sets: readonly (BenchmarkSet & { readonly copies: readonly string[] })[];
  /** Paths in the folder. Each file has the SHA-256 of the manifest. */
  readonly files: readonly string[];
  /** How many of them were missing or damaged. */
  readonly downloaded: number;
}

const optionNames: OptionNames<FetchOptions> = { data: true, mirror: true, signal: true, onFile: true };

/** The public benchmark sets that `fetchSets` knows. */
export function listSets(): ListedSet[] {
  return readSets().map((set) => {
    const entries = filesOfSet(set.name);
    return {
      ...set,
      instances: entries.filter(({ isInstance }) => isInstance).length,
      kilobytes: Math.ceil(total(entries.map(({ bytes }) => bytes)) / 1000),
    };
  });
}

/** Downloads what the data folder lacks of some sets, or of folders such as "gap/chu1997": what `matheur fetch` does. */
export async function fetchSets(
  names: string | readonly string[],
  options: FetchOptions = {},
): Promise<FetchedSets> {
  warnOfUnknownOptions("fetchSets", options, optionNames);
  const { mirror = process.env.MATHEUR_MIRROR || defaultMirror, signal, onFile } = options;
  if (!/^https?:\/\//.test(mirror) || !URL.canParse(mirror)) {
    throw new InputError(`The mirror must be an http or https address, not "${mirror}".`);
  }
  const folder = dataFolder(options.data);
  const wanted = [names].flat();
  const entries = [...new Map(wanted.flatMap(filesOfSet).map((entry) => [entry.file, entry])).values()];
  const { fetchFiles } = await import("./fetch-files.js");
  const fetched = await fetchFiles(entries, { folder, mirror, signal, onFile: ({ file }) => onFile?.(file) });
  const sets = wanted.map((name) => ({
    ...(setHolding(name) as BenchmarkSet),
    name,
    copies: [...new Set(filesOfSet(name).map(({ origin }) => origin.split("/").slice(0, 2).join("/")))],
  }));
  return { folder, sets, files: entries.map(({ file }) => file), downloaded: fetched.length };
}
