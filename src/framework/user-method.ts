import { completeMethod, type Method, type MethodDefinition } from "./problem.js";

/** A user's method, working on its own copy of the data, so that no change of its own can mislead the checker. */
export function userMethod(
  definition: MethodDefinition<unknown, unknown>,
  copy: (data: unknown) => unknown,
): Method<unknown, unknown> {
  const method = completeMethod(definition);
  const { parallel } = method;
  return {
    ...method,
    parallel: typeof parallel === "function" ? (data) => parallel(copy(data)) : parallel,
    refusal: method.refusal && ((data) => method.refusal?.(copy(data))),
    async run(data, run, parameters): Promise<void> {
      const returned: unknown = await method.run(copy(data), run, parameters);
      if (
        returned !== undefined &&
        returned !== false &&
        run.best === undefined &&
        !Number.isFinite(run.bound) &&
        !run.stopped
      )
        run.note(
          "finished",
          "What a method returns is ignored. Pass solutions to run.offer, and bounds to run.tighten.",
        );
    },
  };
}
