import { runJobs } from "../jobs.js";

runJobs().then(
  (findings) => postMessage(findings),
  (error: Error) => postMessage({ error: error.stack }),
);
