// Benders decomposition on OR-Library's facility location files, against HiGHS on the whole model.
//
//   npm run build && MATHEUR_DATA=… npx jiti scripts/benders.ts [cap41 capa capa:8000 …]
//
// Without names it takes all of cflp-orlib, and capa to capc without capacities. `capa:8000` gives each site that
// capacity. `--alone` skips HiGHS, `--weak` and `--strong` take one formulation, and `--cli` also times the command
// line on the model as an MPS file.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { benders, loadSolver, type Model, solve, writeMps } from "matheur";
import { type Facilities, facilityLocation } from "../models/facility-location.js";
import { timed } from "./timed.js";

const folder = process.env.MATHEUR_DATA ?? ".";
const given = (flag: string): boolean => process.argv.includes(`--${flag}`);
const capacitated = readdirSync(join(folder, "cflp-orlib")).map((file) => file.replace(".txt", ""));
const names = process.argv.slice(2).filter((argument) => !argument.startsWith("--"));
if (names.length === 0) names.push(...capacitated, "capa", "capb", "capc");
const forms = given("weak") ? ["weak"] : given("strong") ? ["strong"] : ["weak", "strong"];
const timeLimit = 60;

function read(name: string): Facilities {
  const [stem, chosen] = name.split(":");
  const own = capacitated.includes(stem);
  const text = readFileSync(join(folder, own ? "cflp-orlib" : "orlib-uncap", `${stem}.txt`), "utf8");
  const numbers = text.trim().split(/\s+/).map(Number).values();
  const next = (): number => numbers.next().value ?? NaN;
  const [siteCount, clientCount] = [next(), next()];
  const sites = Array.from({ length: siteCount }, () => {
    const [written, opening] = [next(), next()];
    return { opening, capacity: chosen ? Number(chosen) : own ? written : undefined };
  });
  return {
    sites,
    clients: Array.from({ length: clientCount }, () => ({ demand: next(), costs: sites.map(next) })),
  };
}

async function fromCommandLine(model: Model): Promise<{ cliStatus: string; cliSeconds: number }> {
  const scratch = mkdtempSync(join(tmpdir(), "matheur-"));
  try {
    const file = join(scratch, "model.mps");
    writeFileSync(file, writeMps(model));
    const command = [
      "dist/cli/main.js",
      "solve",
      "model",
      file,
      "--method",
      "benders",
      "--param",
      "master=open",
      "--json",
    ];
    const { status, seconds } = await timed(async () =>
      JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8", maxBuffer: 2 ** 28 })),
    );
    return { cliStatus: status, cliSeconds: seconds };
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

await loadSolver();
const table = [];
for (const name of names) {
  for (const form of forms) {
    const { model } = facilityLocation(read(name), { strong: form === "strong" });
    const { status, objective, details, seconds, cpu } = await timed(() =>
      benders(model, { master: "open", timeLimit }),
    );
    const peer = given("alone") ? undefined : await timed(() => solve(model, { timeLimit }));
    table.push({
      name,
      form,
      status,
      objective: objective?.toFixed(3),
      blocks: details?.subproblems,
      cuts: Number(details?.optimalityCuts) + Number(details?.feasibilityCuts),
      nodes: details?.nodes,
      seconds,
      cpu,
      ...(given("cli") && (await fromCommandLine(model))),
      ...(peer && {
        highsStatus: peer.status,
        highs: peer.objective?.toFixed(3),
        highsSeconds: peer.seconds,
      }),
    });
  }
}
console.table(table);
