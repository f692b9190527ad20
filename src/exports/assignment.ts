export { renderReport } from "../report/render.js";
