import type { Instance } from "../problems/instance.js";
import type { InstanceResult } from "../problems/solve.js";

/** The text of a self-contained HTML page on a run, with its figures: what `--report` writes. */
export async function renderReport(instance: Instance, result: InstanceResult): Promise<string> {
  const [{ reportHtml }, { runReport }] = await Promise.all([import("./html.js"), import("./run-report.js")]);
  return reportHtml(await runReport(instance, result));
}
