import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { unzipSync } from "fflate";
import { groupBy } from "../../collections/group-by.js";
import { checkWritable, sha256, writeAtomically } from "../../io/node-files.js";
import { inParallel } from "../parallel.js";
import { defaultRetries, download, type RetryPolicy } from "./download.js";
import type { ManifestEntry } from "./manifest.js";

interface FetchFilesOptions {
  readonly folder: string;
  /** The address that a manifest's origins are relative to. */
  readonly mirror: string;
  readonly signal?: AbortSignal;
  readonly retries?: RetryPolicy;
  onFile?(entry: ManifestEntry): void;
}

const connections = 4;
const largestArchive = 256 * 2 ** 20;

/** Downloads the files that are missing or damaged, and returns them. After a failure no further download starts. */
export async function fetchFiles(
  entries: readonly ManifestEntry[],
  options: FetchFilesOptions,
): Promise<ManifestEntry[]> {
  const { folder, mirror, signal, retries = defaultRetries } = options;
  const pathOf = (entry: ManifestEntry): string => join(folder, entry.file);
  const wanted = entries.filter((entry) => !isIntact(pathOf(entry), entry));
  for (const entry of wanted) checkWritable(pathOf(entry));
  await inParallel(
    groupBy(wanted, ({ origin }) => origin),
    connections,
    async (members) => {
      const [{ origin, packing, bytes }] = members;
      const contents = await download({
        url: `${mirror.replace(/\/$/, "")}/${origin.split("/").map(encodeURIComponent).join("/")}`,
        maxBytes: packing === "plain" ? bytes : largestArchive,
        retries,
        signal,
        accept: (body) => members.map((entry) => extract(body, entry)),
      });
      for (const [k, entry] of members.entries()) {
        writeAtomically(pathOf(entry), contents[k]);
        options.onFile?.(entry);
      }
    },
  );
  return wanted;
}

/** The entry's file out of a download. Nothing larger than the manifest says is unpacked. */
function extract(body: Uint8Array, entry: ManifestEntry): Uint8Array {
  let candidates = [body];
  if (entry.packing === "gzip") candidates = [gunzipSync(body, { maxOutputLength: entry.bytes })];
  if (entry.packing === "zip") {
    // An archive may hold the file under another name, so its size and hash find it.
    const filter = ({ originalSize }: { originalSize: number }): boolean => originalSize === entry.bytes;
    candidates = Object.values(unzipSync(body, { filter }));
  }
  const content = candidates.find((candidate) => sha256(candidate) === entry.sha256);
  if (content === undefined) throw new Error(`the SHA-256 of ${entry.file} is not that of the manifest`);
  return content;
}

/** A file that cannot be read counts as missing, and the attempt to write it then says what is in the way. */
function isIntact(path: string, entry: ManifestEntry): boolean {
  try {
    return sha256(readFileSync(path)) === entry.sha256;
  } catch {
    return false;
  }
}
