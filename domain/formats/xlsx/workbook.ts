import { LIMITS } from "../../intake/limits.ts";
import type { SourceFile } from "../../intake/source-file.ts";
import { type DateSystem, type NumberStyle, styleOf } from "./cell-text.ts";
import { type Attributes, damaged, textTooLong, walkWhole, type XmlVisitor } from "./xml-part.ts";

const WORKBOOK = "xl/workbook.xml";
const RELATIONSHIPS = "xl/_rels/workbook.xml.rels";
/** Twice what Excel allows. The time to make sense of a format grows with the square of its length. */
const LONGEST_FORMAT = 510;
/** Has nothing to unescape, normalise or trim. */
const PLAIN_WORD = /^[A-Za-z\d]+$/;

/** All that is needed to make sense of the sheets' cells. */
export interface Workbook {
  readonly sheets: readonly { readonly name: string; readonly part: SourceFile }[];
  readonly strings: readonly string[];
  readonly styles: readonly NumberStyle[];
  readonly dateSystem: DateSystem;
}

export async function openWorkbook(members: readonly SourceFile[]): Promise<Workbook> {
  const parts = new Map(members.map((part) => [part.name.toLowerCase(), part]));
  const partAt = (path: string): SourceFile => {
    const part = parts.get(path.toLowerCase());
    if (part === undefined) throw damaged(path, "this part is missing");
    return part;
  };
  const partOf = ({ Target = "" }: Attributes): SourceFile =>
    partAt(Target.startsWith("/") ? Target.slice(1) : `xl/${Target}`);
  const links = (await elementsOf(partAt(RELATIONSHIPS), ["Relationship"])).map(({ attributes }) => attributes);
  const strings = links.find(({ Type }) => Type?.endsWith("/sharedStrings"));
  const styles = links.find(({ Type }) => Type?.endsWith("/styles"));

  const linksById = new Map(links.map((link) => [link.Id, link]));
  const sheets: { name: string; part: SourceFile }[] = [];
  let dateSystem: DateSystem = 1900;
  for (const { name, attributes } of await elementsOf(partAt(WORKBOOK), ["sheet", "workbookPr"])) {
    if (/^(1|true)$/.test(attributes.date1904 ?? "")) dateSystem = 1904;
    if (name !== "sheet") continue;
    const id = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
    const link = linksById.get(id);
    if (link === undefined) throw damaged(WORKBOOK, `sheet ${attributes.name} has no part`);
    const part = partOf(link);
    if (sheets.some((sheet) => sheet.part === part)) throw damaged(WORKBOOK, "two sheets share one part");
    sheets.push({ name: attributes.name ?? part.name, part });
  }
  return {
    sheets,
    dateSystem,
    strings: strings ? await sharedStringsOf(partOf(strings)) : [],
    styles: styles ? await stylesOf(partOf(styles)) : [],
  };
}

/** Gathers the runs of a shared or inline string, without the phonetic guides of East Asian text. */
export class RichText implements XmlVisitor {
  readonly #partName: string;
  #text = "";
  #isPhonetic = false;

  constructor(partName: string) {
    this.#partName = partName;
  }

  open(name: string): void {
    if (name === "rPh") this.#isPhonetic = true;
  }

  close(name: string, text: string): void {
    if (name === "rPh") this.#isPhonetic = false;
    if (name === "t" && !this.#isPhonetic) this.#text += text;
    if (this.#text.length > LIMITS.lineBytes) throw textTooLong(this.#partName);
  }

  take(): string {
    const stored = this.#text;
    this.#text = "";
    if (stored === "" || PLAIN_WORD.test(stored)) return stored;
    const text = stored.replace(/_x([\dA-F]{4})_/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
    return text.normalize().trim();
  }
}

async function elementsOf(part: SourceFile, names: string[]): Promise<{ name: string; attributes: Attributes }[]> {
  const elements: { name: string; attributes: Attributes }[] = [];
  await walkWhole(part, {
    open(name: string, attributes: Attributes): void {
      if (names.includes(name)) elements.push({ name, attributes });
    },
  });
  return elements;
}

async function sharedStringsOf(part: SourceFile): Promise<string[]> {
  const strings: string[] = [];
  const richText = new RichText(part.name);
  await walkWhole(part, {
    open: (name) => richText.open(name),
    close(name: string, text: string): void {
      richText.close(name, text);
      if (name === "si") strings.push(richText.take());
    },
  });
  return strings;
}

/** By the index that cells refer to. */
async function stylesOf(part: SourceFile): Promise<NumberStyle[]> {
  const custom = new Map<string | undefined, NumberStyle>();
  const styles: NumberStyle[] = [];
  let isInCellStyles = false;
  await walkWhole(part, {
    open(name: string, { numFmtId, formatCode }: Attributes): void {
      if ((formatCode?.length ?? 0) > LONGEST_FORMAT) {
        throw damaged(part.name, `a number format is longer than ${LONGEST_FORMAT} characters`);
      }
      if (name === "numFmt") custom.set(numFmtId, styleOf(Number(numFmtId), formatCode));
      if (name === "cellXfs") isInCellStyles = true;
      if (name === "xf" && isInCellStyles) styles.push(custom.get(numFmtId) ?? styleOf(Number(numFmtId), undefined));
    },
    close(name: string): void {
      if (name === "cellXfs") isInCellStyles = false;
    },
  });
  return styles;
}
