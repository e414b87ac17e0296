import { buffer } from "node:stream/consumers";
import PDFDocument from "pdfkit";
import { plainText } from "../../invoicing/wording.ts";
import type { Locale } from "../../locales/locale.ts";
import type { LocalDate } from "../../time/local-date.ts";
import { type Fonts, facesOf } from "./fonts.ts";

export interface Style {
  readonly size?: number;
  readonly bold?: boolean;
  readonly colour?: string;
  readonly align?: "left" | "right" | "center";
  /** For a figure, which is made smaller where it would have to wrap. */
  readonly isOneLine?: boolean;
}

/** `x` is counted from the left margin; lengths are points. */
export interface Column {
  readonly x: number;
  readonly width: number;
}

export type Paragraph = readonly [text: string | undefined, style?: Style];

/** Paragraphs stacked in one column. Empty ones take no room. */
export interface Cell extends Column {
  readonly paragraphs: readonly Paragraph[];
}

/** `y` is counted from the top of the page. */
export interface Box extends Column {
  readonly y: number;
  readonly height: number;
}

interface Line {
  readonly text: string;
  readonly style: Style;
  readonly size: number;
}

interface About {
  readonly title: string;
  readonly author: string;
  readonly date: LocalDate;
  readonly locale: Locale;
  /** Each of these characters is shown as a question mark. */
  readonly unprintable: readonly string[];
  /** Rows on every page, above its number. */
  readonly footer: readonly (readonly Cell[])[];
}

export const WIDTH = 483;
export const COLOURS = { ink: "#1c2733", muted: "#5f6c7a", accent: "#14507a", rule: "#cfd6dd", panel: "#eef3f7" };
export const SMALL: Style = { size: 7.5, colour: COLOURS.muted };
export const HEADING: Style = { size: 9.5, bold: true, colour: COLOURS.accent };

const MARGIN = 56;
const TOP = 46;
const PAGE_LABEL_TOP = 808;
const FOOTER_GAP = 6;
const DEFAULT_SIZE = 8.5;
const LINE_HEIGHT = 1.35;
/** A line may end at a space, but not within a number or before a sign that belongs to the word before it. */
const BREAKS = /(?<!\d) (?![%:;])| (?![\d%:;])/;

/** A4 pages that are filled from top to bottom, row by row. */
export class Sheet {
  /** Called at the top of every further page. */
  onNewPage: () => void = () => {};
  readonly locale: Locale;
  readonly #pdf: PDFKit.PDFDocument;
  readonly #unprintable: ReadonlySet<string>;
  readonly #footer: readonly { readonly cells: readonly Cell[]; readonly height: number }[];
  readonly #footerTop: number;
  #y = TOP;

  constructor(fonts: Fonts, { title, author, date, locale, unprintable, footer }: About) {
    this.locale = locale;
    this.#unprintable = new Set(unprintable);
    const info = { Title: title, Author: author, Creator: "Gridsettle", CreationDate: new Date(date) };
    // Without a default font, pdfkit does not look for Helvetica on disk, which a bundle does not have.
    this.#pdf = new PDFDocument({ size: "A4", margin: 0, font: "", bufferPages: true, lang: locale.language, info });
    // pdfkit takes a parsed font, which its types do not say.
    for (const [name, face] of Object.entries(facesOf(fonts))) this.#pdf.registerFont(name, face as unknown as Buffer);
    this.#footer = footer.map((cells) => ({
      cells,
      height: Math.max(...cells.map((cell) => heightOf(this.#linesOf(cell)))) + 2,
    }));
    this.#footerTop = this.#footer.reduce((top, { height }) => top - height, PAGE_LABEL_TOP);
  }

  skip(height: number): void {
    this.#y += height;
  }

  skipTo(y: number): void {
    this.#y = Math.max(this.#y, y);
  }

  /** Starts a new page unless this much still fits. */
  reserve(height: number): void {
    if (this.#y + height <= this.#footerTop - 2 * FOOTER_GAP) return;
    this.#pdf.addPage();
    this.#y = TOP;
    this.onNewPage();
  }

  /** Takes this much room on one page, for drawing in it. Returns its top. */
  take(height: number): number {
    this.reserve(height);
    this.#y += height;
    return this.#y - height;
  }

  /** Cells side by side, never split between pages. Returns its top. */
  row(cells: readonly Cell[], { padding = 0, shaded = false, leastHeight = 0 } = {}): number {
    const lines = cells.map((cell) => this.#linesOf(cell));
    const height = Math.max(leastHeight, ...lines.map(heightOf)) + 2 * padding;
    const top = this.take(height);
    if (shaded) this.fill([{ x: 0, y: top, width: WIDTH, height }], COLOURS.panel);
    for (const [index, cell] of cells.entries()) this.#draw(cell, lines[index] as Line[], top + padding);
    return top;
  }

  /** Across the page, going on to the next where it must. */
  paragraph(text: string | undefined, style?: Style): void {
    const column = { x: 0, width: WIDTH };
    for (const line of this.#linesOf({ ...column, paragraphs: [[text, style]] }))
      this.#draw(column, [line], this.take(heightOf([line])));
  }

  /** In room that has been taken. */
  write(cell: Cell, top: number): void {
    this.#draw(cell, this.#linesOf(cell), top);
  }

  fill(boxes: readonly Box[], colour: string): void {
    if (boxes.length === 0) return;
    for (const { x, y, width, height } of boxes) this.#pdf.rect(MARGIN + x, y, width, height);
    this.#pdf.fill(colour);
  }

  rule(colour = COLOURS.rule, x = 0): void {
    this.fill([{ x, y: this.#y, width: WIDTH - x, height: 0.5 }], colour);
  }

  /** A PNG or JPEG, as large as fits, in the box's upper right corner. */
  image(bytes: Uint8Array, { x, y, width, height }: Box): void {
    this.#pdf.image(Buffer.from(bytes), MARGIN + x, y, { fit: [width, height], align: "right" });
  }

  finish(pageLabel: (page: number, pages: number) => string): Promise<Uint8Array> {
    const { count } = this.#pdf.bufferedPageRange();
    for (let page = 0; page < count; page++) {
      this.#pdf.switchToPage(page);
      this.#y = this.#footerTop - FOOTER_GAP;
      this.rule();
      this.skip(FOOTER_GAP);
      for (const { cells, height } of this.#footer) {
        for (const cell of cells) this.write(cell, this.#y);
        this.skip(height);
      }
      const label: Paragraph = [pageLabel(page + 1, count), { ...SMALL, size: 6.5, align: "right" }];
      this.write({ x: 0, width: WIDTH, paragraphs: [label] }, PAGE_LABEL_TOP);
    }
    this.#pdf.end();
    return buffer(this.#pdf);
  }

  #linesOf({ width, paragraphs }: Cell): Line[] {
    return paragraphs.flatMap(([raw = "", style = {}]) => {
      const text = this.#printed(raw);
      if (text === "") return [];
      const size = style.size ?? DEFAULT_SIZE;
      this.#pdf.font(style.bold ? "bold" : "regular", size);
      const needed = this.#pdf.widthOfString(text);
      if (needed <= width) return [{ text, style, size }];
      if (style.isOneLine) return [{ text, style, size: (size * width) / needed }];
      return this.#wrap(text, width).map((line) => ({ text: line, style, size }));
    });
  }

  /** Between words, and within a word only where it is wider than the column. */
  #wrap(text: string, width: number): string[] {
    const fits = (line: string): boolean => this.#pdf.widthOfString(line) <= width;
    const lines: string[] = [];
    let line = "";
    for (const word of text.split(BREAKS)) {
      const pieces = fits(word) ? [word] : [...word];
      for (const [index, piece] of pieces.entries()) {
        const longer = line !== "" && index === 0 ? `${line} ${piece}` : `${line}${piece}`;
        const isFull = line !== "" && !fits(longer);
        if (isFull) lines.push(line);
        line = isFull ? piece : longer;
      }
    }
    return [...lines, line];
  }

  #printed(text: string): string {
    const plain = plainText(text);
    if (this.#unprintable.size === 0) return plain;
    return Array.from(plain, (character) => (this.#unprintable.has(character) ? "?" : character)).join("");
  }

  #draw({ x, width }: Column, lines: readonly Line[], top: number): void {
    let y = top;
    for (const line of lines) {
      const { bold, colour = COLOURS.ink, align = "left" } = line.style;
      this.#pdf.font(bold ? "bold" : "regular", line.size).fillColor(colour);
      const spare = align === "left" ? 0 : width - this.#pdf.widthOfString(line.text);
      const indent = align === "center" ? spare / 2 : spare;
      this.#pdf.text(line.text, MARGIN + x + indent, y + 1, { lineBreak: false });
      y += heightOf([line]);
    }
  }
}

function heightOf(lines: readonly Line[]): number {
  return lines.reduce((height, { style }) => height + (style.size ?? DEFAULT_SIZE) * LINE_HEIGHT, 0);
}

/** A figure at the right of its column, with a true minus sign. */
export function figure(column: Column, text: string, style: Style = {}): Cell {
  return { ...column, paragraphs: [[text.replace(/^-/, "−"), { ...style, align: "right", isOneLine: true }]] };
}
