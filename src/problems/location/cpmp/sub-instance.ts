import { subspace, tabulate } from "../../../geometry/space.js";
import type { CpmpInstance } from "./instance.js";
import { affordsLists, hasManyDimensions } from "./size.js";

/** The instance of some clients and some sites, renumbered in the order given. */
export function subInstance(
  instance: CpmpInstance,
  clients: Int32Array,
  sites: Int32Array,
  p: number,
): CpmpInstance {
  const tabulates =
    hasManyDimensions(instance.space) &&
    affordsLists(instance.space, Math.max(clients.length, sites.length) / 2);
  const required = new Set(instance.mustOpen);
  return {
    format: instance.format,
    space: (tabulates ? tabulate : subspace)(instance.space, clients, sites),
    sameSites: instance.sameSites && clients === sites,
    p,
    demands: Float64Array.from(clients, (client) => instance.demands[client]),
    capacities: Float64Array.from(sites, (site) => instance.capacities[site]),
    openingCosts: Float64Array.from(sites, (site) => instance.openingCosts[site]),
    mustOpen: required.size === 0 ? [] : [...sites.keys()].filter((k) => required.has(sites[k])),
    minLoad: instance.minLoad,
    selfService: instance.selfService,
    weighted: instance.weighted,
  };
}
