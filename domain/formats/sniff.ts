export type FileKind = "empty" | "gzip" | "zip" | "binary" | "edifact" | "xml" | "json" | "text";

export const READABLE_KINDS = "CSV, XML, MSCONS, JSON or .xlsx, as it is or in a zip or gzip archive";

const SNIFFED_BYTES = 4096;
/** A tenth of random bytes are control characters; text has next to none. */
const BINARY_SHARE = 0.04;
const FEWEST_BINARY_BYTES = 4;
const EDIFACT_START = /^(UNA[^\w\s]{2}[.,]|UN[BH]\+)/;
/** A comment before the brace is then named as the fault. A bracket alone is not enough: a CSV title may start with one. */
const JSON_START = /^(((\/\/|\/\*|#|```).*[\r\n]\s*)?\{|\[\s*([{["\]]|$))/;

/** Formats that get sent by mistake, with the offset and the bytes that give them away. */
const FOREIGN_FORMATS: readonly (readonly [offset: number, signature: string, name: string])[] = [
  [0, "%PDF-", "a PDF document"],
  [0, "\xd0\xcf\x11\xe0", "an old (.xls) or password-protected Office document"],
  [0, "7z\xbc\xaf\x27\x1c", "a 7z archive"],
  [0, "Rar!\x1a\x07", "a RAR archive"],
  [4, "1AY&SY", "a bzip2 archive"],
  [0, "\xfd7zXZ\0", "an xz archive"],
  [0, "\x28\xb5\x2f\xfd", "a Zstandard archive"],
  [257, "ustar\0", "a tar archive"],
  [257, "ustar  \0", "a tar archive"],
  [0, "PAR1\x15", "a Parquet file"],
  [0, "-----BEGIN PGP", "a PGP message"],
];

/** What a file is, from its first bytes. */
export function kindOf(head: Uint8Array): FileKind {
  if (head.length === 0) return "empty";
  if (holdsAt(head, 0, "\x1f\x8b\x08")) return "gzip";
  if (startsLikeZip(head)) return "zip";
  const sample = head.subarray(0, SNIFFED_BYTES);
  // Before the kinds of text, since an encrypted file can start with any character.
  if (isBinary(sample)) return "binary";
  const text = new TextDecoder(utf16Of(head) ?? "utf-8").decode(sample).trimStart();
  if (text === "" && head.length === sample.length) return "empty";
  if (EDIFACT_START.test(text)) return "edifact";
  if (text.startsWith("<")) return "xml";
  return JSON_START.test(text) ? "json" : "text";
}

/** The name of a well-known format that no market sends, such as `a PDF document`. */
export function foreignFormatOf(head: Uint8Array): string | undefined {
  return FOREIGN_FORMATS.find(([offset, signature]) => holdsAt(head, offset, signature))?.[2];
}

export function imageTypeOf(head: Uint8Array): "png" | "jpeg" | undefined {
  if (holdsAt(head, 0, "\x89PNG")) return "png";
  // With the first segment's marker, since an encrypted file can start with any three bytes.
  const isJpeg = ["\xe0", "\xe1", "\xe2", "\xdb", "\xee", "\xfe"].some((marker) =>
    holdsAt(head, 0, `\xff\xd8\xff${marker}`),
  );
  return isJpeg ? "jpeg" : undefined;
}

export function startsLikeZip(head: Uint8Array): boolean {
  return ["PK\x03\x04", "PK\x05\x06", "PK\x07\x08"].some((signature) => holdsAt(head, 0, signature));
}

/** By the byte-order mark, or else by the zero that goes with an ASCII character. */
export function utf16Of(head: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (holdsAt(head, 0, "\xff\xfe") || (head[0] !== 0 && head[1] === 0)) return "utf-16le";
  if (holdsAt(head, 0, "\xfe\xff") || (head[0] === 0 && head[1] !== 0)) return "utf-16be";
  return undefined;
}

function holdsAt(head: Uint8Array, offset: number, signature: string): boolean {
  return [...signature].every((character, index) => head[offset + index] === character.charCodeAt(0));
}

function isBinary(sample: Uint8Array): boolean {
  let controls = 0;
  for (const byte of sample) if ((byte > 0 && byte < 9) || (byte > 13 && byte < 32)) controls++;
  return controls >= FEWEST_BINARY_BYTES && controls >= sample.length * BINARY_SHARE;
}
