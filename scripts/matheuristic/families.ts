// The values that our methods reach on textbook models, each exported as an MPS file.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeMps } from "../../src/model/files/write-mps.js";
import { markdownTable } from "../markdown.js";
import type { Job, Settings } from "./runs.js";
import { textbookModels } from "./textbook-models.js";

export async function compareOnFamilies(
  wanted: string[],
  methods: string[],
  data: string,
  { log, seconds, seeds }: Settings,
): Promise<void> {
  const builders = textbookModels(data);
  const cell = (job: Job): string => {
    const value = log.objectiveOf(job);
    if (value === undefined) return "none";
    return `${Number(value.toPrecision(8))}${log.get(job).status === "optimal" ? " (proved)" : ""}`;
  };
  const folder = mkdtempSync(join(tmpdir(), "matheur-families-"));
  const printRow = markdownTable(`After ${seconds} s`, "Seed", ...methods.map((method) => `\`${method}\``));
  for (const name of wanted.length > 0 ? wanted : Object.keys(builders)) {
    if (!builders[name])
      throw new Error(`There is no "${name}". Choose from ${Object.keys(builders).join(", ")}.`);
    const [file, model] = [join(folder, `${name}.mps`), builders[name]()];
    writeFileSync(file, writeMps(model));
    for (const seed of seeds) {
      const jobs = methods.map((method) => ({
        file,
        method,
        threads: method === "auto" ? 2 : 1,
        seconds,
        seed,
      }));
      await log.run(jobs);
      printRow(`${name} (${model.compile().sense === "maximize" ? "max" : "min"})`, seed, ...jobs.map(cell));
    }
  }
  rmSync(folder, { recursive: true });
}
