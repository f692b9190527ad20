import type { Run } from "../../../../runtime/run.js";
import type { CpmpInstance } from "../instance.js";
import { CpmpRelaxation } from "../relaxation.js";
import { ascend, type Guidance, guidanceOf } from "./ascent.js";
import { boundOnCore, sampledPerMedian } from "./core-bound.js";
import { distanceEffort } from "./size.js";

/** Takes the Lagrangean bound as high as it will go in about this time. Returns the guidance that goes with it. */
export function raiseBound(
  instance: CpmpInstance,
  run: Run<unknown>,
  guidance: Guidance,
  seconds: number,
): Guidance {
  const { space, p } = instance;
  if (distanceEffort(space) > 1e10) return guidance;
  const end = run.limits.repeatable ? Infinity : run.limits.elapsed + seconds;
  const late = (): boolean => run.stopped || run.limits.elapsed > end;
  if (!guidance.exact && space.kind === "points" && space.siteCount > 6 * sampledPerMedian * p) {
    return boundOnCore({ ...instance, space }, run, guidance, late);
  }
  const relaxation = new CpmpRelaxation(instance);
  const ascent = ascend(relaxation, guidance.multipliers, {
    ...(guidance.exact ? { factor: 1e-3, patience: 12, leastFactor: 5e-5 } : { factor: 0.03, patience: 4 }),
    stop({ value }) {
      run.tighten(value);
      return late();
    },
  });
  return guidance.exact ? guidance : guidanceOf(relaxation, ascent);
}
