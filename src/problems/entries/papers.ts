export const papersProblems = {
  cccp: async () => (await import("../cccp/problem.js")).problem,
};
