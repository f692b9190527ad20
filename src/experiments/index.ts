// "matheur/experiments": what the commands compare, bench and fetch do, for programs. It needs Node.
import "../problems/catalogue.js";

export type { Profile } from "../report/profiles.js";
export { type Campaign, openCampaign, runCampaign } from "./campaign/campaign.js";
export type { PlannedRun } from "./campaign/job.js";
export type { RunRecord } from "./campaign/log.js";
export type { CampaignOptions, PlanInput } from "./campaign/plan-input.js";
export type { CampaignRunOptions } from "./campaign/run-jobs.js";
export type { CampaignSummary, InstanceSummary, MethodSummary } from "./campaign/summary-types.js";
export type { BoundName, BoundTrial } from "./compare/bound-trial.js";
export { compareFormulations } from "./compare/compare.js";
export type { Comparison, FormulationSummary } from "./compare/comparison.js";
export type { Disagreement } from "./compare/judge.js";
export type { CompareOptions } from "./compare/options.js";
export type { Trial } from "./compare/trial.js";
export { type FetchedSets, type FetchOptions, fetchSets, type ListedSet, listSets } from "./datasets/sets.js";
export { formatTables, renderExperiment, type TableFormat } from "./output.js";
