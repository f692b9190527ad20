import type { Run } from "../../../runtime/run.js";
import type { Team } from "../../../runtime/team.js";
import { withDefaults } from "../../../solvers/with-defaults.js";
import type { RegionRule } from "../adaptive/region-rules.js";
import { AdaptiveSearch } from "../adaptive-search.js";
import { keepStart, type SearchedModel } from "../searched-model.js";
import { Teammate } from "./teammate.js";
import { TreeThread } from "./tree-thread.js";
import { EvenTurns, SpareTurns } from "./turns.js";

interface CooperationSetting {
  readonly team: Team;
  /** Builds the model and loads the solver. A thread that turns out not to be needed never calls it. */
  prepare(): Promise<SearchedModel>;
  /** The caller's neighbourhoods, by name. */
  readonly neighbourhoods?: Readonly<Record<string, RegionRule>>;
  /** Whether the stop signal is heard only when the event loop runs. */
  readonly mustYield?: boolean;
}

/** A solver that has broken down on a subproblem is replaced while the event loop runs, and the search goes on. */
const recovery = { attempts: 10, milliseconds: 100 };

/** One thread's share of the matheuristic: the first runs the solver's tree, and the others search. */
export async function cooperate(run: Run<Float64Array>, setting: CooperationSetting): Promise<void> {
  const { team, neighbourhoods, mustYield } = setting;
  const teammate = new Teammate(run, team);
  if (team.index > 0 && !run.limits.repeatable) teammate.listen();
  if (teammate.finished) return;
  const subject = await setting.prepare();
  // The logs of thousands of subproblems would bury the tree's.
  const unlogged = { ...subject, solver: withDefaults(subject.solver, { unlogged: true }) };
  // With more threads, one more search would add little.
  const treeHelps = team.size === 2 && !run.limits.repeatable;
  const createSearch = (): AdaptiveSearch =>
    new AdaptiveSearch(run, unlogged, { neighbourhoods, borrowsRelaxation: treeHelps && team.index === 0 });
  const searchable = subject.model.integer?.includes(1) === true;
  if (team.index === 0) {
    const turns =
      team.size === 1 ? new EvenTurns(run, subject.model) : treeHelps ? new SpareTurns(run) : undefined;
    const sharing = searchable && turns ? { turns, createSearch } : undefined;
    await new TreeThread(run, subject, { teammate, mustYield, sharing }).solve();
  } else if (searchable && !run.stopped) await searchBesideTree(run, createSearch(), teammate, treeHelps);
}

async function searchBesideTree(
  run: Run<Float64Array>,
  search: AdaptiveSearch,
  teammate: Teammate,
  lendsRelaxation: boolean,
): Promise<void> {
  const { state } = search;
  const start = keepStart(state.subject);
  if (start?.values.every(Number.isFinite)) state.adopt(start);
  let breakdowns = 0;
  while (!teammate.finished && run.iterate()) {
    for (const solution of teammate.takeSolutions()) {
      search.receive(solution);
      run.record(solution.values, solution.objective);
    }
    const { best, relaxed } = state;
    search.step();
    teammate.exchange(search.statistics, {
      solution: state.best === best ? undefined : state.best?.whole,
      relaxed: lendsRelaxation && state.relaxed !== relaxed ? state.relaxed : undefined,
    });
    if (!state.solverFailure) continue;
    if (++breakdowns > recovery.attempts) run.halt("memory", state.solverFailure);
    state.solverFailure = undefined;
    await new Promise((resume) => setTimeout(resume, recovery.milliseconds));
  }
  search.dispose();
}
