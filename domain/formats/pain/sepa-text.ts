const SPELLINGS: Readonly<Record<string, string>> = {
  ...{ Ä: "Ae", Ö: "Oe", Ü: "Ue", ä: "ae", ö: "oe", ü: "ue", ß: "ss", Æ: "AE", æ: "ae", Œ: "OE", œ: "oe" },
  ...{ Ø: "O", ø: "o", Ł: "L", ł: "l", Đ: "D", đ: "d", ı: "i", Þ: "Th", þ: "th" },
  ...{ "&": "+", "€": "EUR", "’": "'", '"': "'", "–": "-", _: "-" },
};
const NOT_IN_SEPA = /[^A-Za-z\d/?:().,'+ -]/gu;

/** Text in SEPA's basic Latin set, cut to a length. Undefined if no letter or digit of it is left. */
export function sepaText(text: string | undefined, longest: number): string | undefined {
  const spelt = (text ?? "").normalize("NFC").replace(NOT_IN_SEPA, (character) => SPELLINGS[character] ?? character);
  const plain = spelt.normalize("NFKD").replace(/\p{M}/gu, "").replace(NOT_IN_SEPA, " ");
  const cut = plain.replace(/ +/g, " ").trim().slice(0, longest).trimEnd();
  return /[A-Za-z\d]/.test(cut) ? cut : undefined;
}

/** Whether some letters have no spelling in that set, as Cyrillic ones have none. */
export function losesLetters(text: string): boolean {
  return (text.match(/\p{L}/gu) ?? []).some((letter) => sepaText(letter, 1) === undefined);
}
