export const portfolioProblems = {};
