import type { Model } from "../model/model.js";
import { InputError } from "../runtime/errors.js";

/** Refuses a model with lazy rows, for a method that never asks for them. */
export function refuseLazyRows(model: Model, method: string): void {
  const lazy = model.owner.separators.find(({ kind }) => kind === "lazy");
  if (!lazy) return;
  throw new InputError(
    `${method} cannot honour the lazy family "${lazy.name}" of "${model.name}". ` +
      "Write its rows out with `constrain`, or use `solve`.",
  );
}
