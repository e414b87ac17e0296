import type { Log, LogFields } from "../storage/platform/platform.ts";

export interface Stream {
  write(text: string): unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
}

const QUIET_MS = { terminal: 100, file: 5_000 };
const CLEAR_LINE = "\r\u001b[K";

/** Partners' text must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, "�");
}

/** Results go to standard output; progress and logs to standard error. */
export class Terminal {
  readonly #out: Stream;
  readonly #err: Stream;
  #shownAt = performance.now();
  #hasProgressLine = false;

  constructor(out: Stream, err: Stream) {
    this.#out = out;
    this.#err = err;
  }

  print(text: string): void {
    this.clearProgress();
    this.#shownAt = performance.now();
    this.#out.write(`${printable(text)}\n`);
  }

  printJson(value: unknown): void {
    this.clearProgress();
    this.#out.write(`${JSON.stringify(value, undefined, 2)}\n`);
  }

  note(text: string): void {
    this.clearProgress();
    this.#err.write(`${printable(text)}\n`);
  }

  /** One line that rewrites itself on a terminal; elsewhere a line now and then, so that quick work stays silent. */
  progress(text: string): void {
    const { isTTY, columns = 80 } = this.#err;
    if (performance.now() - this.#shownAt < (isTTY ? QUIET_MS.terminal : QUIET_MS.file)) return;
    this.#shownAt = performance.now();
    this.#hasProgressLine = Boolean(isTTY);
    const line = printable(text).replaceAll("\n", " ");
    this.#err.write(isTTY ? `${CLEAR_LINE}${line.slice(0, columns - 1)}` : `${line}\n`);
  }

  clearProgress(): void {
    if (this.#hasProgressLine) this.#err.write(CLEAR_LINE);
    this.#hasProgressLine = false;
  }

  /** What the functions log. Their routine lines serve as progress unless all are wanted. */
  log(isVerbose: boolean): Log {
    const note = (level: string) => (message: string, fields?: LogFields) =>
      this.note(`${level}: ${lineOf(message, fields)}`);
    const info: Log["info"] = isVerbose
      ? note("info")
      : (message, fields) => this.progress(progressOf(message, fields));
    return { info, warn: note("warning"), error: note("error"), count: () => {} };
  }
}

/** For a person who waits: what is being done, and to what. */
function progressOf(message: string, fields: LogFields = {}): string {
  const subject = fields.run ?? fields.file;
  return subject ? `${message} ${subject}` : message;
}

function lineOf(message: string, fields: LogFields = {}): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined && value !== "");
  return [message, ...given.map(([name, value]) => `${name}=${value}`)].join(" ");
}
