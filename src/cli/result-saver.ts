import { existsSync, statSync } from "node:fs";
import type { Goal } from "../framework/choose-method.js";
import type { Instance } from "../framework/instance.js";
import type { InstanceResult } from "../framework/instance-result.js";
import type { Problem } from "../framework/problem.js";
import { formatJson } from "../io/json.js";
import { writeAtomically } from "../io/node-files.js";
import { InputError } from "../runtime/errors.js";
import { now } from "../runtime/limits.js";
import { extensionOf } from "./output-files.js";
import type { Terminal } from "./terminal.js";

/** Where a result goes, and as what. */
export interface ResultFormat {
  readonly path: string;
  /** Undefined where the format holds only a solution, and there is none. */
  text(instance: Instance, result: InstanceResult): string | undefined;
}

/** The pause after saving a draft: at least a second, and long enough that saving takes about 5% of the time. */
const pause = { seconds: 1, savingTimes: 20 };

/** Names that promise something other than JSON. */
const foreignExtensions = ["csv", "tsv", "geojson", "xlsx", "html", "svg", "lp", "mps", "gz"];

/** The problem's own writer for the file's extension, or else JSON. */
export function chooseResultFormat(path: string, problem: Problem, goal: Goal): ResultFormat {
  const writers = (goal === "methods" && problem.writers) || {};
  const extension = extensionOf(path);
  if (Object.hasOwn(writers, extension)) {
    const write = writers[extension];
    return {
      path,
      text: ({ data }, { solution }) => (solution === null ? undefined : write(data, solution)),
    };
  }
  if (!foreignExtensions.includes(extension))
    return { path, text: (_instance, result) => formatJson(result) };
  const choices = ["json", ...Object.keys(writers)].map((choice) => `.${choice}`).join(", ");
  throw new InputError(`This result cannot be written as .${extension}. Choose from: ${choices}.`, {
    file: path,
  });
}

/** Keeps a result file fresh during a run, so that a killed process loses little. */
export class ResultSaver {
  readonly path: string;
  private readonly format: ResultFormat;
  private readonly instance: Instance;
  private readonly terminal: Terminal;
  /** A pipe or a device would receive every version, one after another. */
  private readonly streaming: boolean;
  private timer: NodeJS.Timeout | undefined;
  private resultSoFar: (() => InstanceResult) | undefined;
  private nextAt = 0;
  private warned = false;

  constructor(format: ResultFormat, instance: Instance, terminal: Terminal) {
    this.path = format.path;
    this.format = format;
    this.instance = instance;
    this.terminal = terminal;
    this.streaming = existsSync(format.path) && !statSync(format.path).isFile();
  }

  /** Saves soon, but at most once a second and for at most a twentieth of the time. */
  refresh(resultSoFar: () => InstanceResult): void {
    if (this.streaming) return;
    this.resultSoFar = resultSoFar;
    this.timer ??= setTimeout(() => this.saveDraft(), 1000 * Math.max(0, this.nextAt - now()));
  }

  /** Drops a refresh that is still due. */
  stop(): void {
    clearTimeout(this.timer);
  }

  /** Whether there was anything to save. */
  save(result: InstanceResult): boolean {
    const text = this.format.text(this.instance, result);
    if (text !== undefined) writeAtomically(this.path, text);
    return text !== undefined;
  }

  /** Saves the best solution so far, if there is one. */
  saveDraft(): void {
    const { resultSoFar } = this;
    if (!resultSoFar) return;
    this.stop();
    const began = now();
    try {
      // Whoever finds this version of the file finds it because the run never ended.
      this.save({ ...resultSoFar(), stoppedBy: "interrupted" });
    } catch (error) {
      if (!this.warned)
        this.terminal.warn(`The best solution so far was not saved. ${(error as Error).message}`);
      this.warned = true;
    }
    this.nextAt = now() + Math.max(pause.seconds, pause.savingTimes * (now() - began));
    this.timer = undefined;
  }
}
