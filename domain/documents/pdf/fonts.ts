import { create, type Font } from "fontkit";
import type { InvoiceDocument } from "../../invoicing/schema/document.ts";
import { plainText } from "../../invoicing/wording.ts";

export interface Fonts {
  readonly regular: Uint8Array;
  readonly bold: Uint8Array;
}

/** Every font has ASCII, and joiners and the like are not drawn. */
const NEEDS_GLYPH = /[^ -~\p{Default_Ignorable_Code_Point}]/gu;

/** The document's characters that a font would print as a box. */
export function unprintableIn(document: InvoiceDocument, { regular, bold }: Fonts): string[] {
  const faces = [regular, bold].map((bytes) => create(bytes) as Font);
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
