import { createHash } from "node:crypto";
import { LIMITS } from "../intake/limits.ts";
import { UnreadableFile } from "../intake/problems.ts";
import type { ReadContext, ReadOutcome } from "../intake/reader.ts";
import { fileOfBytes, type SeekableFile, type SourceFile } from "../intake/source-file.ts";
import { sortedUnique } from "../ordering.ts";
import { Allowance } from "./archive/allowance.ts";
import { decrypted } from "./archive/decrypt.ts";
import { gunzipped } from "./archive/inflate.ts";
import { checkBareR15, checkR15Archive, fingerprintOf } from "./archive/r15-archive.ts";
import { formatMib, holdWhole, isSeekable, observed, peek } from "./archive/streams.ts";
import type { ZipMember } from "./archive/zip.ts";
import { foreignFormatOf, imageTypeOf, kindOf, READABLE_KINDS } from "./sniff.ts";

/** Folder entries, and what file managers leave behind. */
const CLUTTER = /\/$|(^|\/)(__MACOSX\/|\._[^/]*$|\.DS_Store$|Thumbs\.db$|desktop\.ini$)/;

/** One unpacked file that has been read. */
interface Document {
  readonly format: string;
  /** An R15 document is bare until the archive around it has checked its name. */
  readonly r15?: { readonly hash: string; readonly isBare: boolean };
}

interface Unpacking {
  readonly context: ReadContext;
  readonly allowance: Allowance;
  /** How many archives lie around the file at hand. */
  readonly depth: number;
}

/**
 * Reads a delivery of any kind into the context's sink. The kind is told from the content, never from the name.
 * Each reader is loaded when it is needed, so that start-up pays only for the format at hand.
 */
export async function readFile(file: SeekableFile, context: ReadContext): Promise<ReadOutcome> {
  if (file.size > LIMITS.fileBytes) {
    const expected = `at most ${formatMib(LIMITS.fileBytes)}; split it into several files`;
    throw new UnreadableFile({ message: `the file is too large (${formatMib(file.size)})`, expected });
  }
  const documents = await readAnyKind(file, { context, allowance: new Allowance(), depth: 0 });
  if (documents.some(isBareR15)) checkBareR15(file.name, context.problems);
  const format = sortedUnique(documents.map((document) => document.format)).join("+");
  const hashes = documents.flatMap(({ r15 }) => r15?.hash ?? []);
  return format === "r15" ? { format, fingerprint: fingerprintOf(hashes) } : { format };
}

/** Whether it is an archive that is read from its end. Other files are streamed from their start. */
export async function needsSeeking(file: SeekableFile): Promise<boolean> {
  return ["zip", "binary"].includes(kindOf((await peek(file)).head));
}

async function readAnyKind(source: SourceFile, unpacking: Unpacking): Promise<Document[]> {
  const { context, allowance } = unpacking;
  const { head, file } = await peek(source);
  const image = imageTypeOf(head);
  if (image) return [{ format: await readImage(file, image, context) }];
  const kind = kindOf(head);
  if (kind !== "zip" && kind !== "gzip") refuseForeignFormat(foreignFormatOf(head));
  switch (kind) {
    case "empty":
      throw new UnreadableFile({ message: "the file is empty", expected: "a file with data; send it again" });
    case "gzip":
      return readAnyKind(allowance.metered(gunzipped(file)), inside(unpacking));
    case "zip":
      return readZip(await seekable(source), inside(unpacking));
    case "binary":
      return readZip(await decrypted(await seekable(source), head, await context.archiveKeys()), inside(unpacking));
    case "xml":
      return [await readXmlDocument(file, context)];
    case "edifact":
      return [{ format: await (await import("./mscons/read-mscons.ts")).readMscons(file, context) }];
    case "json":
      return [{ format: await (await import("./read-json.ts")).readJson(file, context) }];
    case "text":
      return [{ format: await (await import("./csv/read-csv.ts")).readCsv(file, context) }];
  }
}

/** Only its name tells a logo from a photo of a meter, which must not end up on every invoice. */
async function readImage(file: SourceFile, type: "png" | "jpeg", context: ReadContext): Promise<string> {
  if (/logo[^/]*$/i.test(file.name)) return (await import("./logo/read-logo.ts")).readLogo(file, type, context);
  const message = `the file is a ${type.toUpperCase()} image, which cannot be read`;
  throw new UnreadableFile({ message, expected: `${READABLE_KINDS}; an issuer's logo has "logo" in its name` });
}

function refuseForeignFormat(name: string | undefined): void {
  if (name === undefined) return;
  throw new UnreadableFile({ message: `the file is ${name}, which cannot be read`, expected: READABLE_KINDS });
}

function inside(unpacking: Unpacking): Unpacking {
  const depth = unpacking.depth + 1;
  unpacking.allowance.enterArchive(depth);
  return { ...unpacking, depth };
}

/** A zip is read from its end, which a compressed stream does not allow. */
async function seekable(file: SourceFile): Promise<SeekableFile> {
  return isSeekable(file) ? file : fileOfBytes(file.name, await holdWhole(file, "an archive inside an archive"));
}

async function readXmlDocument(file: SourceFile, context: ReadContext): Promise<Document> {
  const { readXml } = await import("./read-xml.ts");
  const hash = createHash("sha256");
  const hashed = observed(file, (bytes) => hash.update(bytes));
  const format = await readXml(hashed, context);
  return format === "r15" ? { format, r15: { hash: hash.digest("hex"), isBare: true } } : { format };
}

async function readZip(archive: SeekableFile, unpacking: Unpacking): Promise<Document[]> {
  const { context, allowance } = unpacking;
  const { openZip } = await import("./archive/zip.ts");
  const all = await openZip(archive, allowance);
  if (all.some(({ path }) => path === "META-INF/manifest.xml")) refuseForeignFormat("an OpenDocument file");
  if (all.some(({ path }) => path === "xl/workbook.bin")) refuseForeignFormat("a binary workbook (.xlsb)");
  if (all.some(({ path }) => path === "xl/workbook.xml")) {
    const { readWorkbook } = await import("./xlsx/read-workbook.ts");
    const parts = all.map(({ path, file }) => ({ ...file, name: path }));
    return [{ format: await readWorkbook(parts, context) }];
  }
  const members = withoutClutter(all, context);
  const files = members.map(({ file }) => file);
  const { isApcsProfileArchive, readApcsProfiles } = await import("./csv/apcs-profiles.ts");
  if (isApcsProfileArchive(files)) return [{ format: await readApcsProfiles(files, context) }];
  return readMembers(archive.name, members, unpacking);
}

function withoutClutter(all: readonly ZipMember[], { problems }: ReadContext): ZipMember[] {
  const { clutter = [], data } = Object.groupBy(all, ({ path }) => (CLUTTER.test(path) ? "clutter" : "data"));
  if (data === undefined) throw new UnreadableFile({ message: "the archive holds no files", expected: "at least one" });
  if (clutter.length > 0) {
    const value = clutter.map(({ path }) => path).join(", ");
    problems.warn({ message: "folder entries and system files hold no data and are passed over", value });
  }
  return data;
}

async function readMembers(name: string, members: readonly ZipMember[], unpacking: Unpacking): Promise<Document[]> {
  const { problems, sink } = unpacking.context;
  const archivePath = problems.file;
  const documents: Document[] = [];
  const r15Members: ZipMember[] = [];
  for (const member of members) {
    // Not restored after a failure, which is then reported under the member's name.
    problems.file = `${archivePath}/${member.path}`;
    sink.document({});
    const found = await readAnyKind(member.file, unpacking);
    if (found.some(isBareR15)) r15Members.push(member);
    documents.push(...found.map(asArchived));
    await sink.drain();
  }
  problems.file = archivePath;
  const sequences = r15Members.length > 0 ? checkR15Archive(name, r15Members, problems) : [];
  for (const sequence of sequences) sink.record({ type: "flowSequence", sequence }, {});
  return documents;
}

function isBareR15({ r15 }: Document): boolean {
  return r15?.isBare === true;
}

function asArchived({ format, r15 }: Document): Document {
  return { format, r15: r15 && { ...r15, isBare: false } };
}
