import { LIMITS } from "./limits.ts";

export interface Place {
  /** An archive's member is `archive.zip/member.xml`. */
  readonly file?: string;
  readonly line?: number;
  /** The position of an EDIFACT segment, from 1. */
  readonly segment?: number;
}

export interface Problem extends Place {
  readonly message: string;
  readonly field?: string;
  readonly value?: string;
  readonly expected?: string;
}

/** Thrown by a reader that cannot go on, such as in a file that is cut off. */
export class UnreadableFile extends Error {
  override readonly name = "UnreadableFile";
  readonly problem: Problem;

  constructor(problem: Problem) {
    super(describeProblem(problem));
    this.problem = problem;
  }
}

/** Thrown by `Problems.error` once the receipt is full, so that a hopeless file is refused quickly. */
export class TooManyErrors extends Error {
  override readonly name = "TooManyErrors";
}

const LONGEST_QUOTED_VALUE = 120;
const LONGEST_TEXT = 600;
const MOST_LISTED_OF_A_TOPIC = 20;

/** What is wrong with one delivery. Any error rejects it whole. */
export class Problems {
  readonly errors: Problem[] = [];
  readonly warnings: Problem[] = [];
  /** Including those beyond the listed ones. */
  warningCount = 0;
  /** The file or archive member being read, for problems that do not name their own. */
  file: string;
  readonly #warnedOf = new Set<string>();
  readonly #countOfTopic = new Map<string, number>();

  constructor(file: string) {
    this.file = file;
  }

  error(problem: Problem): void {
    if (this.errors.length >= LIMITS.listedProblems) throw new TooManyErrors();
    this.errors.push(this.#located(problem));
  }

  /** The error that ended the reading. It is listed even if the receipt is full. */
  stop(problem: Problem): void {
    this.errors.splice(LIMITS.listedProblems - 1);
    this.errors.push(this.#located(problem));
  }

  warn(problem: Problem): void {
    this.warningCount++;
    if (this.warnings.length < LIMITS.listedProblems) this.warnings.push(this.#located(problem));
  }

  /** For what a full receipt must not crowd out. They go before the others, and take up to half of the list. */
  warnFirst(problems: readonly Problem[]): void {
    this.warningCount += problems.length;
    this.warnings.unshift(...problems.slice(0, LIMITS.listedProblems / 2).map((problem) => this.#located(problem)));
    this.warnings.splice(LIMITS.listedProblems);
  }

  /** For a habit of the whole file, which would otherwise fill the receipt line by line. */
  warnOnce(topic: string, problem: Problem): void {
    if (this.#warnedOf.has(topic)) return;
    this.#warnedOf.add(topic);
    this.warn(problem);
  }

  /** For what can be wrong with every series of a file. Only the first few are listed, to leave room for the rest. */
  warnSparingly(topic: string, problem: Problem): void {
    const count = (this.#countOfTopic.get(topic) ?? 0) + 1;
    this.#countOfTopic.set(topic, count);
    if (count <= MOST_LISTED_OF_A_TOPIC) this.warn(problem);
    else this.warningCount++;
  }

  #located(problem: Problem): Problem {
    return {
      ...problem,
      file: shortened(problem.file ?? this.file, LONGEST_TEXT),
      message: shortened(problem.message, LONGEST_TEXT),
      ...(problem.field !== undefined && { field: shortened(problem.field, LONGEST_QUOTED_VALUE) }),
      ...(problem.value !== undefined && { value: shortened(problem.value, LONGEST_QUOTED_VALUE) }),
      ...(problem.expected !== undefined && { expected: shortened(problem.expected, LONGEST_TEXT) }),
    };
  }
}

function shortened(text: string, longest: number): string {
  return text.length > longest ? `${text.slice(0, longest)}…` : text;
}

/** One line: `energy.csv, line 7, kwh: not a number: "1,2,3"; expected a decimal such as 0.125`. */
export function describeProblem(problem: Problem): string {
  const { file, line, segment, field, message, value, expected } = problem;
  const place = [file, line && `line ${line}`, segment && `segment ${segment}`, field].filter(Boolean).join(", ");
  const found = value === undefined ? "" : `: ${JSON.stringify(value)}`;
  return `${place ? `${place}: ` : ""}${message}${found}${expected ? `; expected ${expected}` : ""}`;
}
