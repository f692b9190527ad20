export const assignmentProblems = {};
