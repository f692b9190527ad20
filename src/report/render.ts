import type { Instance } from "../framework/instance.js";
import type { InstanceResult } from "../framework/instance-result.js";
import type { ProblemChoice } from "../framework/problem-types.js";

/** The text of a self-contained HTML page on a run, with its figures: what `--report` writes. */
export async function renderReport<Name extends ProblemChoice>(
  instance: Instance<Name>,
  result: InstanceResult<Name>,
): Promise<string> {
  const [{ reportHtml }, { runReport }] = await Promise.all([import("./html.js"), import("./run-report.js")]);
  return reportHtml(await runReport(instance as Instance, result as InstanceResult));
}
