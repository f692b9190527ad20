// Stores the CPMP results of a campaign that beat the best-known values, and those already stored, in instances/records.
//   npx matheur bench scripts/plans/cpmp-records.yaml --keep-results
//   npx jiti scripts/keep-records.ts campaigns/cpmp-records/results
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join, parse } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import type { InstanceResult } from "../dist/index.js";

/** Published values have two decimals, and some were summed in single precision. */
const margin = (value: number): number => 0.01 + 1e-6 * value;

const published = new Map(
  readFileSync("instances/best-known/cpmp.csv", "utf8")
    .split("\n")
    .map((line) => line.split(","))
    .map(([file, , value]) => [basename(file), Number(value)]),
);

for (const folder of process.argv.slice(2)) {
  for (const entry of readdirSync(folder)) {
    const result: InstanceResult<"cpmp"> = JSON.parse(readFileSync(join(folder, entry), "utf8"));
    const name = basename(result.instance.name ?? "");
    const path = `instances/records/${parse(name).name}.json.gz`;
    const stored = existsSync(path)
      ? JSON.parse(gunzipSync(readFileSync(path)).toString()).objective
      : undefined;
    const record = published.get(name) ?? -Infinity;
    if (result.objective === null || !(result.objective < (stored ?? record - margin(record)))) continue;

    // Paths belong to one machine.
    const { distances } = result.instance.options ?? {};
    const options = { ...result.instance.options, distances: distances && basename(String(distances)) };
    const kept = { ...result, instance: { ...result.instance, name, options }, trace: [] };
    writeFileSync(path, gzipSync(JSON.stringify(kept), { level: 9 }));
    console.log(`${name}: ${result.objective}, published ${record}`);
  }
}
