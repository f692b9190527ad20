export const assignmentProblems = {
  gap: async () => (await import("../gap/problem.js")).problem,
  mccp: async () => (await import("../mccp/problem.js")).problem,
  mrcpsp: async () => (await import("../mrcpsp/problem.js")).problem,
};
