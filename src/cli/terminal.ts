import { withoutControls } from "../report/format.js";

/** The part of a writable stream that the command line uses. */
export interface Stream {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

const colours = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

/** Colours text, or leaves it alone where colour is not wanted. */
export type Paint = (colour: keyof typeof colours, text: string) => string;

/** How to lay out an answer for a person. */
export interface Style {
  readonly paint: Paint;
  /** `Infinity` in a pipe, where lines stay whole. */
  readonly width: number;
}

type Environment = Readonly<Record<string, string | undefined>>;

/** All that a command says. Answers go to standard output; progress, warnings and errors go to standard error. */
export class Terminal {
  /** Whether the answer is one JSON value. */
  json = false;
  /** Whether progress and notes are left out. */
  quiet = false;
  /** Whether a line of standard error can be redrawn. */
  readonly live: boolean;
  readonly output: Stream;
  readonly errors: Stream;
  private readonly paintOutput: Paint;
  private readonly paintErrors: Paint;
  private statusShown = false;

  constructor(output: Stream, errors: Stream, environment: Environment) {
    this.output = output;
    this.errors = errors;
    this.live = Boolean(errors.isTTY) && environment.TERM !== "dumb";
    this.paintOutput = painter(output, environment);
    this.paintErrors = painter(errors, environment);
  }

  /** The command's answer: the value under `--json`, or else the text for a person. */
  answer(value: unknown, text: (style: Style) => string): void {
    this.clearStatus();
    const shown = this.json
      ? JSON.stringify(value)
      : text({ paint: this.paintOutput, width: this.output.columns || Infinity });
    if (shown) this.output.write(shown.endsWith("\n") ? shown : `${shown}\n`);
  }

  note(message: string): void {
    if (!this.quiet) this.say("", message);
  }

  /** A line of another program's, which was asked for and so is shown even under `--quiet`. */
  log(line: string): void {
    this.say("", line);
  }

  warn(message: string): void {
    this.say(`${this.paintErrors("yellow", "warning:")} `, message);
  }

  error(message: string): void {
    this.say(`${this.paintErrors("red", "error:")} `, message);
  }

  /** Redraws the last line, on a terminal that can. */
  status(line: string): void {
    if (this.quiet || !this.live) return;
    const fitted = withoutControls(line).slice(0, (this.errors.columns || 80) - 1);
    this.errors.write(`\r${fitted}\x1b[K`);
    this.statusShown = true;
  }

  clearStatus(): void {
    if (this.statusShown) this.errors.write("\r\x1b[K");
    this.statusShown = false;
  }

  private say(label: string, message: string): void {
    this.clearStatus();
    this.errors.write(`${label}${message.split("\n").map(withoutControls).join("\n")}\n`);
  }
}

function painter(stream: Stream, { NO_COLOR, TERM }: Environment): Paint {
  if (!stream.isTTY || NO_COLOR || TERM === "dumb") return (_colour, text) => text;
  return (colour, text) => `\x1b[${colours[colour]}m${text}\x1b[0m`;
}
