import type { Findings } from "../report/findings.js";
import { reportHtml } from "../report/html.js";
import { displayed, tableFormats } from "../report/table.js";
import { choose } from "../runtime/options.js";
import { campaignFindings } from "./campaign/findings.js";
import type { CampaignSummary } from "./campaign/summary-types.js";
import type { Comparison } from "./compare/comparison.js";
import { comparisonFindings } from "./compare/findings.js";

/** CSV holds only the first table, unrounded and with every column. LaTeX needs the package booktabs. */
export type TableFormat = "text" | "csv" | "markdown" | "latex";

/** The tables of a comparison or a campaign, as `--table` prints them. The data may have been through JSON. */
export function formatTables(experiment: Comparison | CampaignSummary, format: TableFormat = "text"): string {
  return choose(tableFormats, format, "format of tables")(findingsOf(experiment).tables);
}

/** The text of a self-contained HTML page with its tables and figures: what `--report` writes. */
export function renderExperiment(experiment: Comparison | CampaignSummary): string {
  const findings = findingsOf(experiment);
  return reportHtml({ ...findings, tables: findings.tables.map(displayed) });
}

function findingsOf(experiment: Comparison | CampaignSummary): Findings {
  return "trials" in experiment ? comparisonFindings(experiment) : campaignFindings(experiment);
}
