export const portfolioProblems = {
  tracking: async () => (await import("../tracking/problem.js")).problem,
  ucits: async () => (await import("../ucits/problem.js")).problem,
  "one-over-n": async () => (await import("../one-over-n/problem.js")).problem,
  enhanced: async () => (await import("../enhanced/problem.js")).problem,
  rebalance: async () => (await import("../rebalance/problem.js")).problem,
  "risk-averse": async () => (await import("../risk-averse/problem.js")).problem,
};
