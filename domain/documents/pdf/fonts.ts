import { create, type Font, type Glyph, type GlyphRun } from "fontkit";
import type { InvoiceDocument } from "../../invoicing/schema/document.ts";
import { plainText } from "../../invoicing/wording.ts";

/** Read them once and keep the object: they are parsed once for each. */
export interface Fonts {
  readonly regular: Uint8Array;
  readonly bold: Uint8Array;
}

export type Faces = Readonly<Record<keyof Fonts, Font>>;

/** Every font has ASCII, and joiners and the like are not drawn. */
const NEEDS_GLYPH = /[^ -~\p{Default_Ignorable_Code_Point}]/gu;
/** Latin, Greek, Cyrillic and signs, without combining marks: one glyph for each character, from left to right. */
const NEEDS_NO_SHAPING = /^[ -\u00ac\u00ae-\u02ff\u0370-\u0482\u048a-\u052f\u1e00-\u1fff\u2010-\u2027\u20ac\u2212]*$/;

const parsed = new WeakMap<Fonts, Faces>();

export function facesOf(fonts: Fonts): Faces {
  const faces = parsed.get(fonts) ?? { regular: faceOf(fonts.regular), bold: faceOf(fonts.bold) };
  parsed.set(fonts, faces);
  return faces;
}

function faceOf(bytes: Uint8Array): Font {
  const font = create(bytes) as Font;
  // A glyph remembers the character for which it was first asked, and none if that was as part of an accented letter.
  // Asking for all now keeps the text that can be copied from one PDF independent of those made before it.
  for (const code of font.characterSet) font.glyphForCodePoint(code);
  const shape = font.layout.bind(font);
  font.layout = (text: string) => (NEEDS_NO_SHAPING.test(text) ? unshaped(font, text) : shape(text));
  return font;
}

/** The fast path. Looking up kerning and ligatures would take most of a PDF's time. */
function unshaped(font: Font, text: string): GlyphRun {
  const glyphs: Glyph[] = Array.from(text, (character) => font.glyphForCodePoint(codeOf(character)));
  const positions = glyphs.map(({ advanceWidth }) => ({ xAdvance: advanceWidth, yAdvance: 0, xOffset: 0, yOffset: 0 }));
  return {
    glyphs,
    positions,
    // pdfkit scales the positions before it asks.
    get advanceWidth() {
      return positions.reduce((width, { xAdvance }) => width + xAdvance, 0);
    },
  } as GlyphRun;
}

/** The document's characters that a font would print as a box. */
export function unprintableIn(document: InvoiceDocument, fonts: Fonts): string[] {
  const faces = Object.values(facesOf(fonts));
  const characters = new Set(plainText(JSON.stringify(document)).match(NEEDS_GLYPH));
  return [...characters].filter((one) => !faces.every((face) => face.hasGlyphForCodePoint(codeOf(one))));
}

/** `U+682A U+5F0F` */
export function codePointsOf(characters: readonly string[]): string {
  return characters.map((one) => `U+${codeOf(one).toString(16).toUpperCase().padStart(4, "0")}`).join(" ");
}

function codeOf(character: string): number {
  return character.codePointAt(0) as number;
}
