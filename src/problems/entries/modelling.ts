export const modellingProblems = {
  model: async () => (await import("../model/problem.js")).problem,
};
