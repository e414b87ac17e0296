import { buffer } from "node:stream/consumers";
import PDFDocument from "pdfkit";
import { plainText } from "../../invoicing/wording.ts";
import type { LocalDate } from "../../time/local-date.ts";
import type { Fonts } from "./fonts.ts";

export interface Style {
  readonly size?: number;
  readonly bold?: boolean;
  readonly colour?: string;
  readonly align?: "left" | "right";
}

/** Paragraphs stacked in one column. `x` is counted from the left margin; lengths are points. */
export interface Cell {
  readonly x: number;
  readonly width: number;
  readonly paragraphs: readonly (readonly [text: string, style?: Style])[];
}

export const WIDTH = 483;
export const COLOURS = { ink: "#1c2733", muted: "#5f6c7a", accent: "#14507a", rule: "#cfd6dd", panel: "#eef3f7" };

const MARGIN = 56;
const BODY_END = 758;
const FOOTER_TOP = 772;
const LINE_GAP = 2;

/** A4 pages that are filled from top to bottom, row by row. */
export class Sheet {
  /** Called at the top of every further page. */
  onNewPage: () => void = () => {};
  readonly #pdf: PDFKit.PDFDocument;
  readonly #unprintable: ReadonlySet<string>;
  #y = MARGIN;

  /** Each of the `unprintable` characters is shown as a question mark. */
  constructor(fonts: Fonts, about: { title: string; author: string; date: LocalDate }, unprintable: readonly string[]) {
    this.#unprintable = new Set(unprintable);
    const info = {
      Title: about.title,
      Author: about.author,
      Creator: "Gridsettle",
      CreationDate: new Date(about.date),
    };
    // Without a default font, pdfkit does not look for Helvetica on disk, which a bundle does not have.
    this.#pdf = new PDFDocument({ size: "A4", margin: 0, font: "", bufferPages: true, lang: "en", info });
    this.#pdf.registerFont("regular", Buffer.from(fonts.regular));
    this.#pdf.registerFont("bold", Buffer.from(fonts.bold));
  }

  skip(height: number): void {
    this.#y += height;
  }

  skipTo(y: number): void {
    this.#y = Math.max(this.#y, y);
  }

  /** Starts a new page unless this much still fits. */
  reserve(height: number): void {
    if (this.#y + height <= BODY_END) return;
    this.#pdf.addPage();
    this.#y = MARGIN;
    this.onNewPage();
  }

  /** Cells side by side, never split between pages. */
  row(cells: readonly Cell[], { padding = 0, shaded = false } = {}): void {
    const height = Math.max(...cells.map((cell) => this.#heightOf(cell))) + 2 * padding;
    this.reserve(height);
    if (shaded) this.#pdf.rect(MARGIN, this.#y, WIDTH, height).fill(COLOURS.panel);
    for (const cell of cells) this.#draw(cell, this.#y + padding + LINE_GAP / 2);
    this.#y += height;
  }

  paragraph(text: string, style?: Style): void {
    if (text !== "") this.row([{ x: 0, width: WIDTH, paragraphs: [[text, style]] }]);
  }

  rule(colour = COLOURS.rule, x = 0): void {
    this.#ruleAt(this.#y, colour, x);
  }

  /** The size, at most the given one, at which a figure stays on one line. */
  sizeToFit(text: string, width: number, style: Style): number {
    const size = this.#use(style);
    return Math.min(size, (size * (width - 1)) / this.#pdf.widthOfString(text));
  }

  finish(footer: (page: number, pages: number) => readonly Cell[]): Promise<Uint8Array> {
    const { count } = this.#pdf.bufferedPageRange();
    for (let page = 0; page < count; page++) {
      this.#pdf.switchToPage(page);
      this.#ruleAt(FOOTER_TOP - 6, COLOURS.rule, 0);
      for (const cell of footer(page + 1, count)) this.#draw(cell, FOOTER_TOP);
    }
    this.#pdf.end();
    return buffer(this.#pdf);
  }

  #ruleAt(y: number, colour: string, x: number): void {
    this.#pdf.rect(MARGIN + x, y, WIDTH - x, 0.6).fill(colour);
  }

  #use({ size = 9, bold = false, colour = COLOURS.ink }: Style = {}): number {
    this.#pdf.font(bold ? "bold" : "regular", size).fillColor(colour);
    return size;
  }

  #printed(text: string): string {
    return Array.from(plainText(text), (character) => (this.#unprintable.has(character) ? "?" : character)).join("");
  }

  #heightOf({ width, paragraphs }: Cell): number {
    return paragraphs.reduce((height, [text, style]) => {
      this.#use(style);
      return height + this.#pdf.heightOfString(this.#printed(text), { width, lineGap: LINE_GAP });
    }, 0);
  }

  #draw({ x, width, paragraphs }: Cell, top: number): void {
    this.#pdf.y = top;
    for (const [text, style] of paragraphs) {
      this.#use(style);
      this.#pdf.text(this.#printed(text), MARGIN + x, this.#pdf.y, { width, lineGap: LINE_GAP, align: style?.align });
    }
  }
}
