// Hunts for false claims: solves seeded small models with matheur and with SCIP, and has every disagreement settled in
// rational arithmetic. It fails if matheur is wrong once. With a count of 1 it also prints the model.
//
//   npm run build && npx jiti scripts/compare-scip.ts [count = 20000] [first seed = 1] [solver = highs]
import * as matheur from "../dist/index.js";
import {
  build,
  families,
  familyOf,
  objectiveAt,
  type SmallModel,
  smallModel,
  violationAt,
} from "../test/solvers/small-models.js";
import { type Answer, askScip, exactOptimum, limits, lpText } from "./ask-scip.js";
import { markdownTable } from "./markdown.js";

const [count, firstSeed] = [Number(process.argv[2] ?? 20_000), Number(process.argv[3] ?? 1)];
const solver = (process.argv[4] ?? "highs") as matheur.SolverName;
const batchSize = 500;
/** How far one of our points may miss a row or bound, in absolute terms. */
const allowedViolation = 1e-4;

const verdicts = ["agree", "SCIP open", "SCIP wrong", "matheur open", "matheur wrong", "undecided"] as const;
type Verdict = (typeof verdicts)[number];

async function askMatheur(data: SmallModel): Promise<Answer> {
  try {
    const options = { solver, timeLimit: limits.seconds, iterations: limits.nodes };
    const { status, solution } = await matheur.solve(build(data, matheur), options);
    return { status, values: solution ? data.columns.map((_, j) => solution.columns[j]) : undefined };
  } catch (error) {
    if (error instanceof Error && /cannot take/.test(error.message)) return { status: "unknown" };
    return { status: `error: ${error}` };
  }
}

/** The optima that an answer allows, written as `exactOptimum` writes them. There are none if it makes no claim. */
function claimsOf(data: SmallModel, { status, values }: Answer): number[] {
  if (status === "optimal" && values) return [objectiveAt(data, values)];
  const claims = { infeasible: data.direction * Infinity, unbounded: -data.direction * Infinity };
  return Object.entries(claims).flatMap(([word, optimum]) => (status.includes(word) ? optimum : []));
}

/** Two claims of optimality may differ by the sum of their tolerances. */
const same = (a: number, b: number): boolean =>
  a === b || Math.abs(a - b) <= 1e-4 + 2e-6 * Math.min(Math.abs(a), Math.abs(b), 1e18);

function judge(data: SmallModel, ours: Answer, theirs: Answer): Verdict {
  if (ours.status.startsWith("error") || (ours.values && violationAt(data, ours.values) > allowedViolation))
    return "matheur wrong";
  const [[claim], rivals] = [claimsOf(data, ours), claimsOf(data, theirs)];
  if (claim === undefined) return "matheur open";
  if (rivals.length === 1 && same(claim, rivals[0])) return "agree";
  const truth = exactOptimum(data);
  if (Number.isNaN(truth)) return "undecided";
  if (!same(claim, truth)) return "matheur wrong";
  if (rivals.length === 0) return "SCIP open";
  return rivals.includes(truth) ? "agree" : "SCIP wrong";
}

const judged: { family: string; verdict: Verdict }[] = [];
for (let done = 0; done < count; done += batchSize) {
  const seeds = Array.from({ length: Math.min(batchSize, count - done) }, (_, k) => firstSeed + done + k);
  const models = seeds.map((seed) => smallModel(seed));
  const theirs = askScip(models);
  for (const [k, data] of models.entries()) {
    const ours = await askMatheur(data);
    const verdict = judge(data, ours, theirs[k]);
    judged.push({ family: familyOf(seeds[k]), verdict });
    const shown = ({ status, values }: Answer): string =>
      values ? `${status} ${objectiveAt(data, values)}` : status;
    if (verdict !== "agree")
      console.log(`seed ${seeds[k]}: ${verdict}. matheur: ${shown(ours)}; SCIP: ${shown(theirs[k])}`);
    if (count === 1) console.log(lpText(data), ours, theirs[k], exactOptimum(data));
  }
}

const printRow = markdownTable("Family", ...verdicts);
for (const family of [...families, "all"]) {
  const own = judged.filter((each) => family === "all" || each.family === family);
  printRow(family, ...verdicts.map((verdict) => own.filter((each) => each.verdict === verdict).length));
}
process.exitCode = judged.some(({ verdict }) => verdict === "matheur wrong") ? 1 : 0;
