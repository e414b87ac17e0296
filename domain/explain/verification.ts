import { sortedBy } from "../ordering.ts";

export interface Problem {
  readonly kind:
    | "file-missing"
    | "file-altered"
    | "input-missing"
    | "input-altered"
    | "input-added"
    | "not-recalculated"
    | "recalculated-otherwise";
  /** A file of the version, or for an input the delivered file that it belongs to. */
  readonly file?: string;
  /** Of a delivered file. */
  readonly sender?: string;
  readonly message: string;
}

export interface Verification {
  readonly run: string;
  readonly version: number;
  readonly isVerified: boolean;
  readonly checkedFiles: number;
  readonly checkedDeliveries: number;
  readonly recalculatedFiles: number;
  /** Causes come before their consequences. */
  readonly problems: readonly Problem[];
}

/** A digest of the stored items that a step read of one delivery. */
export interface InputDigest {
  readonly tag: string;
  readonly file: string;
  readonly sender: string;
  readonly items: number;
  readonly digest: string;
}

const MOST_SUSPECTS = 10;

/** Compares what a step read when the version was calculated with what it reads now. */
export function inputProblems(then: readonly InputDigest[], now: readonly InputDigest[]): Problem[] {
  const before = byTag(then);
  const after = byTag(now);
  const changed = then.flatMap((input): Problem[] => {
    const { items = 0, digest } = after.get(input.tag) ?? {};
    if (items < input.items) return [inputProblem("input-missing", input, "is gone, in whole or in part")];
    return items === input.items && digest !== input.digest ? [altered(input)] : [];
  });
  // Lost values make a step read the adjacent months, so extra items are reported only if nothing else changed.
  if (changed.length > 0) return changed;
  const grown = now.filter(({ tag, items }) => items > (before.get(tag)?.items ?? 0));
  return grown.map((input) => inputProblem("input-added", input, "has items that the version did not read"));
}

/** For a step that broke off, and so has read only some of its inputs. */
export function problemsOfFailure(then: readonly InputDigest[], now: readonly InputDigest[], cause: string): Problem[] {
  const after = byTag(now);
  const unconfirmed = then.filter(({ tag, digest }) => after.get(tag)?.digest !== digest);
  const isCertain = (input: InputDigest): boolean =>
    after.get(input.tag)?.items === input.items || cause.includes(`of ${nameOf(input)} is damaged`);
  const certain = unconfirmed.filter(isCertain);
  const isBegun = ({ tag }: InputDigest): boolean => after.has(tag);
  const suspects = sortedBy(unconfirmed, (input) => (isBegun(input) ? "0" : "1")).map(nameOf);
  const more = suspects.splice(MOST_SUSPECTS).length;
  const hint =
    certain.length === 0 && suspects.length > 0
      ? `; the fault may be in what is stored of ${suspects.join(", ")}${more > 0 ? ` or ${more} more` : ""}`
      : "";
  return [
    ...certain.map(altered),
    { kind: "not-recalculated", message: `the recalculation broke off: ${cause}${hint}` },
  ];
}

function altered(input: InputDigest): Problem {
  return inputProblem("input-altered", input, "was altered");
}

function inputProblem(kind: Problem["kind"], input: InputDigest, what: string): Problem {
  return { kind, file: input.file, sender: input.sender, message: `what is stored of ${nameOf(input)} ${what}` };
}

function nameOf({ file, sender }: InputDigest): string {
  return `${file} from ${sender}`;
}

function byTag(inputs: readonly InputDigest[]): Map<string, InputDigest> {
  return new Map(inputs.map((input) => [input.tag, input]));
}
