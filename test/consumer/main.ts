import { runJobs } from "./jobs.js";

console.log(JSON.stringify(await runJobs()));
