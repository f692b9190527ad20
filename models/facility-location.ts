// Facility location by Benders decomposition. Once the open sites are chosen, serving the clients is a linear program:
// a transportation problem, or without capacities one small problem for each client.
//
//   npx matheur solve model models/facility-location.ts --method benders --param master=open
import { Model, sum } from "matheur";

export interface Facilities {
  /** A site without a capacity can serve everyone. */
  readonly sites: readonly { readonly opening: number; readonly capacity?: number }[];
  /** `costs[j]` is that of serving the client's whole demand from site j. Several sites may share a client. */
  readonly clients: readonly { readonly demand: number; readonly costs: readonly number[] }[];
}

/** The strong formulation has a row for each client and site. Benders decomposition finds those rows in the weak one. */
export function facilityLocation({ sites, clients }: Facilities, { strong = false } = {}) {
  const [I, J] = [clients.length, sites.length];
  const total = clients.reduce((sofar, { demand }) => sofar + demand, 0);
  const model = new Model("facility-location");
  const open = model.binaries("open", [J]);
  const share = model.variables("share", [I, J]);
  const opening = sum(J, (j) => open(j).times(sites[j].opening));
  model.minimize(opening.plus(sum(I, J, (i, j) => share(i, j).times(clients[i].costs[j]))));
  model.constrain("served", [I], (i) => sum(J, (j) => share(i, j)).eq(1));
  model.constrain("load", [J], (j) =>
    sum(I, (i) => share(i, j).times(clients[i].demand)).le(open(j).times(sites[j].capacity ?? total)),
  );
  if (strong) model.constrain("link", [I, J], (i, j) => share(i, j).le(open(j)));
  return { model, open, share };
}

export const data: Facilities = {
  sites: [
    { opening: 90, capacity: 12 },
    { opening: 70, capacity: 9 },
    { opening: 120, capacity: 20 },
    { opening: 60, capacity: 8 },
  ],
  clients: [
    { demand: 4, costs: [8, 36, 56, 28] },
    { demand: 5, costs: [20, 30, 55, 40] },
    { demand: 2, costs: [10, 6, 18, 24] },
    { demand: 5, costs: [50, 10, 25, 65] },
    { demand: 4, costs: [52, 28, 12, 36] },
    { demand: 4, costs: [32, 48, 24, 8] },
  ],
};

export default (): Model => facilityLocation(data).model;
