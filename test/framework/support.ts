/** Three sites and four clients. Opening site 1 alone costs 4 + 2 + 2 + 2 + 2 = 12; sites 0 and 2 cost 3 + 3 + 4 = 10. */
export const depots = {
  opening: [3, 4, 3],
  costs: [
    [1, 2, 9],
    [1, 2, 9],
    [9, 2, 1],
    [9, 2, 1],
  ],
};

/** The text of a module that defines the problem with a parser and two formulations, and any further parts. */
export const problemText = (parts = "") => `import { defineProblem, Model, sum, z } from "matheur";
export function formulate({ opening, costs }, strong) {
  const [I, J] = [costs.length, opening.length];
  const model = new Model();
  const open = model.binaries("open", [J]);
  const assign = model.binaries("assign", [I, J]);
  model.minimize(sum(J, (j) => open(j).times(opening[j])).plus(sum(I, J, (i, j) => assign(i, j).times(costs[i][j]))));
  model.constrain("served", [I], (i) => sum(J, (j) => assign(i, j)).eq(1));
  if (strong) model.constrain("link", [I, J], (i, j) => assign(i, j).le(open(j)));
  else model.constrain("link", [J], (j) => sum(I, (i) => assign(i, j)).le(open(j).times(I)));
  return model;
}
export default defineProblem({
  parse: (text) => JSON.parse(text),
  formulations: { strong: (data) => formulate(data, true), weak: (data) => formulate(data, false) },
  ${parts}
});
`;

/** The text of a module whose method has this body, which begins on line 4. */
export const methodText = (body: string, parts = "") => `import { defineMethod, z } from "matheur";
export default defineMethod({ ${parts}
  async run(data, run, parameters) {
    ${body}
  },
});
`;

/** Offers the solution that opens site 1 alone, at a cost of 12. */
export const offerMiddle = `run.offer({ values: Object.fromEntries([["open[1]", 1], ...data.costs.map((_, i) => [\`assign[\${i},1]\`, 1])]) });`;
