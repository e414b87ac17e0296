import { createHash } from "node:crypto";
import type { Problems } from "../../intake/problems.ts";
import type { FlowSequence, MeterReading } from "../../market/records.ts";
import type { ZipMember } from "./zip.ts";

const FLOW = String.raw`(?<sender>[^_]+)_R15_(?<receiver>[^_]+)_(?<contract>[^_]+)(?:_(?<region>[^_]+))?_(?<number>\d{5})`;
const ARCHIVE_NAME = new RegExp(String.raw`^${FLOW}_(?<stamp>\d{14})\.zip$`, "i");
const MEMBER_NAME = new RegExp(String.raw`^${FLOW}_(?<part>\d{5})_(?<parts>\d{5})\.xml$`, "i");
const ARCHIVE_PATTERN = "<sender>_R15_<receiver>_<contract>[_<region>]_<sequence>_<YYYYMMDDhhmmss>.zip";
const MEMBER_PATTERN = "<sender>_R15_<receiver>_<contract>[_<region>]_<sequence>_<XXXXX>_<YYYYY>.xml";
const MOST_LISTED_PARTS = 10;

type Flow = Omit<FlowSequence, "stamp">;
type NameFields = Readonly<Record<string, string | undefined>>;

/** File `part` of the `parts` that make up one flow. */
interface Part {
  readonly flow: Flow;
  readonly part: number;
  readonly parts: number;
  readonly member: ZipMember;
}

/**
 * Checks the names in a zip whose `members` are R15 documents, and returns where it stands in its sender's numbering.
 * The members' names count for more than the archive's, which anyone on the way can change.
 */
export function checkR15Archive(
  archiveName: string,
  members: readonly ZipMember[],
  problems: Problems,
): FlowSequence[] {
  const named = sequenceOfArchive(archiveName);
  const flows = [...Map.groupBy(partsAmong(members, problems), ({ flow }) => describeFlow(flow)).values()];
  if (named && flows.length > 1) {
    const value = flows.map(([first]) => describeFlow((first as Part).flow)).join(", ");
    problems.error({
      message: "the members belong to different flows",
      value,
      expected: `only ${describeFlow(named)}`,
    });
  }
  if (flows.length === 0) return named ? [named] : [];
  return flows.map((parts) => {
    checkComplete(parts, problems);
    const { flow, member } = parts[0] as Part;
    if (named && agree(named, flow)) return { ...flow, ...named };
    problems.warnOnce(`renamed ${problems.file}`, {
      message: `the archive's name does not match its members, which count as ${describeFlow(flow)}`,
      expected: ARCHIVE_PATTERN,
    });
    return { ...flow, stamp: member.packedAt };
  });
}

/** A document that was taken out of its archive cannot show that the others have come too. */
export function checkBareR15(name: string, problems: Problems): void {
  const { part, parts } = MEMBER_NAME.exec(name)?.groups ?? {};
  if (!(Number(parts) > 1)) return;
  const message = `this is file ${Number(part)} of ${Number(parts)} of a flow, whose completeness cannot be checked`;
  problems.warn({ message, expected: "the whole archive" });
}

/** The name of the document that is being read should agree with its header. */
export function checkNamedParties(header: MeterReading["parties"], line: number, problems: Problems): void {
  const named = MEMBER_NAME.exec(problems.file.split("/").at(-1) as string)?.groups;
  const pairs = [
    { role: "sender", field: "Identifiant_Emetteur", value: header?.sender, expected: named?.sender },
    { role: "addressee", field: "Identifiant_Destinataire", value: header?.addressee, expected: named?.receiver },
  ];
  for (const { role, ...found } of pairs) {
    if (!found.value || !found.expected || found.value === found.expected) continue;
    problems.warnOnce(`named ${role}`, {
      line,
      ...found,
      message: `the header has another ${role} than the file's name`,
    });
  }
}

/** The same for the same documents, whatever their names, order and packing. */
export function fingerprintOf(documentHashes: readonly string[]): string {
  return createHash("sha256").update(documentHashes.toSorted().join()).digest("hex");
}

function sequenceOfArchive(name: string): FlowSequence | undefined {
  const fields = ARCHIVE_NAME.exec(name)?.groups;
  return fields && { ...flowOf(fields), stamp: fields.stamp as string };
}

function partsAmong(members: readonly ZipMember[], problems: Problems): Part[] {
  return members.flatMap((member) => {
    const fields = MEMBER_NAME.exec(member.file.name)?.groups;
    if (fields) return [{ flow: flowOf(fields), part: Number(fields.part), parts: Number(fields.parts), member }];
    const message = "a member's name does not say which part of its flow it is, so completeness cannot be checked";
    problems.warn({ message, value: member.path, expected: MEMBER_PATTERN });
    return [];
  });
}

function flowOf({ sender = "", receiver = "", contract = "", region, number }: NameFields): Flow {
  return { sender, receiver, contract, ...(region !== undefined && { region }), number: Number(number) };
}

function describeFlow({ sender, receiver, contract, region, number }: Flow): string {
  return [sender, "R15", receiver, contract, region, fiveDigits(number)].filter(Boolean).join("_");
}

/** The regional field may be in one name and not in the other. */
function agree(left: Flow, right: Flow): boolean {
  return describeFlow({ region: right.region, ...left }) === describeFlow({ region: left.region, ...right });
}

function checkComplete(found: readonly Part[], problems: Problems): void {
  const { flow, parts: total } = found[0] as Part;
  const expected = `one file for each number from 00001 to ${fiveDigits(total)}`;
  const seen = new Set<number>();
  for (const { part, parts, member } of found) {
    const fault = { value: member.path, expected };
    if (parts !== total) problems.error({ ...fault, message: "the members disagree on how many files the flow has" });
    else if (part < 1 || part > total) problems.error({ ...fault, message: "a member's number is out of range" });
    else if (seen.has(part)) problems.error({ ...fault, message: `file ${fiveDigits(part)} is there twice` });
    seen.add(part);
  }
  const missing = Array.from({ length: total }, (_, index) => index + 1).filter((part) => !seen.has(part));
  if (missing.length === 0) return;
  const listed = missing.slice(0, MOST_LISTED_PARTS).map(fiveDigits).join(", ");
  const message = `${describeFlow(flow)} is incomplete: it lacks ${missing.length} of its ${total} files`;
  problems.error({ message, value: missing.length > MOST_LISTED_PARTS ? `${listed}, …` : listed, expected });
}

function fiveDigits(number: number): string {
  return String(number).padStart(5, "0");
}
