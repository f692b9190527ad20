import { type Campaign, openCampaign, requireIdle } from "../experiments/campaign/campaign.js";
import { campaignFindings } from "../experiments/campaign/findings.js";
import { describeRun, pairsOf } from "../experiments/campaign/job.js";
import type { RunRecord } from "../experiments/campaign/log.js";
import type { CampaignOptions } from "../experiments/campaign/plan-input.js";
import type { Shard } from "../experiments/campaign/shards.js";
import type { CampaignSummary } from "../experiments/campaign/summary-types.js";
import { shellWord } from "../experiments/slurm/job-array.js";
import { grouped } from "../io/limits.js";
import { counted } from "../io/wording.js";
import { formatPercent, formatSeconds, formatValue, withoutControls } from "../report/format.js";
import { InputError } from "../runtime/errors.js";
import { now } from "../runtime/limits.js";
import { type Call, exitCodes } from "./command.js";
import { parametersOf } from "./experiment-flags.js";
import type { LimitFlags } from "./flags.js";
import { interruptibly } from "./interrupt.js";
import { ProgressDisplay } from "./progress.js";
import { prepareTableOutputs, showFindings, type TableFlags } from "./table-output.js";

export interface BenchFlags
  extends LimitFlags,
    TableFlags,
    Pick<CampaignOptions, "data" | "folder" | "only" | "threads" | "retry" | "keepResults"> {
  readonly method?: readonly string[];
  readonly param?: readonly string[];
  readonly solver?: CampaignOptions["solvers"];
  readonly jobs?: number;
  readonly fresh?: boolean;
  readonly dryRun?: boolean;
  readonly summary?: boolean;
  readonly slurm?: boolean;
  readonly wait?: boolean;
  readonly shard?: string;
}

/** The command `bench`: makes the runs that the log lacks, here or through Slurm, and sums up. */
export async function runBench(call: Call<BenchFlags>): Promise<number> {
  const { flags, terminal } = call;
  const campaign = await openCampaign(call.operands[0], optionsOf(flags));
  prepareTableOutputs(flags, campaign.inputs);
  if (flags.dryRun) return listPending(campaign, call);
  if (flags.summary) return showSummary(campaign.summary(), campaign, call);

  const active = flags.slurm ? await campaign.activeJob() : undefined;
  if (!flags.wait || flags.fresh) requireIdle(active);
  const archive = flags.fresh ? campaign.archive() : undefined;
  if (archive) terminal.note(`The earlier log is now in ${archive}.`);
  if (!flags.slurm) return showSummary(await runHere(campaign, call), campaign, call);

  const runs = campaign.pending().length;
  const job = active ? undefined : await campaign.submit();
  for (const warning of job?.warnings ?? []) terminal.warn(warning);
  const where = job?.cluster === undefined ? "" : ` on cluster ${job.cluster}`;
  const submitted =
    job && `Slurm job ${job.id}${where} makes ${counted(runs, "run")} in ${counted(job.tasks, "task")}.`;
  if (job && !flags.wait) {
    terminal.answer(
      { job: job.id, cluster: job.cluster, tasks: job.tasks, runs, folder: campaign.folder },
      () => `${submitted} For results so far, give --summary in place of --slurm.`,
    );
    return exitCodes.success;
  }
  if (!job && !active) return showSummary(campaign.summary(), campaign, call);
  terminal.note(`${submitted ?? `Slurm job ${active?.id} is at work.`} Ctrl-C ends the wait, not the job.`);
  const onPoll = (): void =>
    terminal.status(`${campaign.summary().finished} of ${campaign.planned} runs finished`);
  return showSummary(await interruptibly((signal) => campaign.wait({ signal, onPoll })), campaign, call);
}

function optionsOf(flags: BenchFlags): CampaignOptions {
  const { data, folder, only, retry, keepResults, timeLimit, iterations, gap, seed, threads } = flags;
  return {
    ...{ data, folder, only, retry, keepResults, timeLimit, iterations, gap, seed, threads },
    ...{ methods: flags.method, parameters: parametersOf(flags.param), solvers: flags.solver },
    shard: flags.shard === undefined ? undefined : parseShard(flags.shard),
  };
}

function parseShard(text: string): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError(`--shard takes a share such as 2/10, counted from 1, not "${text}".`);
}

async function listPending(campaign: Campaign, { flags, terminal }: Call<BenchFlags>): Promise<number> {
  const { planned } = campaign;
  const runs = campaign.pending();
  const array = flags.slurm ? await campaign.jobArray() : undefined;
  terminal.answer({ planned, runs, slurm: array }, () =>
    [
      ...runs.map(({ id: _id, instance, method, seed, solver: _solver, ...limits }) =>
        withoutControls([describeRun({ instance, method, seed }), ...pairsOf(limits)].join(", ")),
      ),
      `${grouped(runs.length)} of ${counted(planned, "run")} to make.`,
      ...(array ? [`\nsbatch ${array.options.map(shellWord).join(" ")} array.sh\n\n${array.script}`] : []),
    ].join("\n"),
  );
  for (const warning of array?.warnings ?? []) terminal.warn(warning);
  return exitCodes.success;
}

async function runHere(
  campaign: Campaign,
  { flags: { jobs = 1 }, terminal }: Call<BenchFlags>,
): Promise<CampaignSummary> {
  const { folder, planned } = campaign;
  const left = campaign.pending().length;
  if (left < planned && campaign.summary().finished > 0) {
    terminal.note(
      `${grouped(planned - left)} of ${counted(planned, "run")} already in ${folder}; --fresh repeats them.`,
    );
  }
  let finished = 0;
  let display: ProgressDisplay | undefined;
  return interruptibly((signal) =>
    campaign.run({
      jobs,
      signal,
      onRunStart({ instance }): void {
        display?.stop();
        if (terminal.live && jobs === 1) display = new ProgressDisplay(terminal, now(), instance);
      },
      onProgress: (progress) => display?.update(progress),
      onRunEnd(record): void {
        display?.stop();
        terminal.note(`[${++finished}/${left}] ${describeRun(record)}: ${describeOutcome(record)}`);
      },
    }),
  ).finally(() => display?.stop());
}

function describeOutcome({ status, objective, bound, gap, seconds, message }: RunRecord): string {
  if (status === "failed") return `FAILED. ${message}`;
  const parts = [
    objective !== null && `${status} ${formatValue(objective)}`,
    objective === null && (status !== "unknown" || bound === null) && status,
    bound !== null && status !== "optimal" && `bound ${formatValue(bound)}`,
    gap !== null && status !== "optimal" && `gap ${formatPercent(gap)}`,
    `${formatSeconds(seconds)} s`,
  ];
  return parts.filter(Boolean).join(", ");
}

async function showSummary(
  summary: CampaignSummary,
  { folder }: Campaign,
  { flags, terminal }: Call<BenchFlags>,
): Promise<number> {
  const left = summary.planned - summary.finished;
  if (summary.finished > 0) await showFindings(campaignFindings(summary), flags, terminal);
  else terminal.answer(summary, () => "");
  for (const warning of summary.warnings) terminal.warn(warning);
  if (left === 0) return exitCodes.success;
  terminal.warn(
    `${counted(left, "run")} not yet in ${folder}.${flags.summary ? "" : " The same command goes on from here."}`,
  );
  return flags.summary && summary.finished > 0 ? exitCodes.success : exitCodes.nothingFound;
}
