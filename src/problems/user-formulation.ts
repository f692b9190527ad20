import { type Distance, distanceFunction, type Space } from "../geometry/space.js";
import type { Model } from "../model/model.js";
import type { ModelSolution } from "../solvers/solution.js";
import type { DataOf, ProblemName, SolutionOf } from "./catalogue.js";

/** What a location instance offers a formulation besides its own fields. */
interface Places {
  /** The number of clients, which is also their index set. */
  readonly clients: number;
  /** The number of sites, which is also their index set. */
  readonly sites: number;
  /** Unweighted; `Infinity` for a forbidden pair. */
  readonly distance: Distance;
}

type WithPlaces<Data> = Data extends { readonly space: Space } ? Data & Places : Data;

/**
 * The default export of a module for `matheur compare` and `matheur export`: a function from an instance to a model.
 * A model that names its variables as a built-in formulation does needs no `decode`.
 */
export type UserFormulation<Name extends ProblemName> = (instance: WithPlaces<DataOf<Name>>) =>
  | Model
  | {
      /** The formulation. */
      readonly model: Model;
      /** Reads the problem's solution from the model's. */
      decode(solution: ModelSolution): SolutionOf<Name>;
    };

/** An instance as a user's formulation is given it. It is a copy, so that the checker reads data that is untouched. */
export function instanceForUser(data: unknown): unknown {
  const copy = unshare(data) as { readonly space?: Space };
  const { space } = copy;
  if (space === undefined) return copy;
  const places: Places = {
    clients: space.clientCount,
    sites: space.siteCount,
    distance: distanceFunction(space),
  };
  return { ...copy, ...places };
}

/** Unlike `structuredClone`, this also copies arrays in shared memory. */
function unshare(value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return (value as Float64Array).slice();
  if (Array.isArray(value)) return value.map(unshare);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, unshare(entry)]));
}
