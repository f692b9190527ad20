// Bin packing, with a binary for each item and bin. Its linear relaxation is weak and its bins are interchangeable, which
// makes it hard for a solver. Branch-and-price sees identical knapsacks in it, and prices one for all.
//
//   npx matheur solve models/bin-packing.ts instances/bins.txt --method branch-and-price
//   npx matheur compare models/bin-packing.ts instances/bins.txt --bounds lp,dantzig-wolfe
import { defineProblem, Model, sum } from "matheur";
import { Scanner } from "matheur/io";

export interface Packing {
  readonly capacity: number;
  readonly sizes: ArrayLike<number>;
}

export function binPacking({ capacity, sizes }: Packing): Model {
  const [items, bins] = [sizes.length, sizes.length];
  const model = new Model("bin-packing");
  const used = model.binaries("used", [bins]);
  const put = model.binaries("put", [items, bins]);
  model.minimize(sum(bins, (b) => used(b)));
  model.constrain("packed", [items], (i) => sum(bins, (b) => put(i, b)).eq(1));
  model.constrain("load", [bins], (b) =>
    sum(items, (i) => put(i, b).times(sizes[i])).le(used(b).times(capacity)),
  );
  return model;
}

export default defineProblem({
  title: "bin packing",
  /** BPPLIB's layout: the number of items, the capacity, and each item's size. */
  read(source): Packing {
    const scanner = new Scanner(source);
    const count = scanner.integer("the number of items", 1);
    const packing = { capacity: scanner.number("the capacity"), sizes: scanner.numbers(count, "a size") };
    scanner.expectEnd(`the sizes of ${count} items`);
    return packing;
  },
  formulations: { assignment: binPacking },
});
