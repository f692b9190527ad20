export const uncapacitatedProblems = {
  "p-median": async () => (await import("../p-median/problem.js")).problem,
  uflp: async () => (await import("../uflp/problem.js")).problem,
  "pq-median": async () => (await import("../pq-median/problem.js")).problem,
  upgrades: async () => (await import("../upgrades/problem.js")).problem,
};
