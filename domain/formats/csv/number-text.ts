export type DecimalMark = "." | ",";

const PLAIN_WHOLE = /^-?\d+$/;
const NUMBER: Record<DecimalMark, RegExp> = {
  ".": /^([+-]?)(\d*|[1-9]\d{0,2}([, '’])\d{3}(?:\3\d{3})*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i,
  ",": /^([+-]?)(\d*|[1-9]\d{0,2}([. '’])\d{3}(?:\3\d{3})*)(?:,(\d*))?(?:e([+-]?\d{1,3}))?$/i,
};
const LONGEST_NUMBER = 60;

/** A number as people write it (`1.234,5`, `1E-3`) as a plain decimal (`1234.5`, `0.001`), digit for digit. */
export function plainNumber(text: string, mark: DecimalMark): string | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  if (PLAIN_WHOLE.test(text)) return text;
  const match = NUMBER[mark].exec(text) ?? NUMBER[mark].exec(text.normalize("NFKC").replace("−", "-"));
  const [, sign, grouped = "", groupMark, fraction = "", exponent] = match ?? [];
  if (grouped === "" && fraction === "") return undefined;
  const whole = groupMark ? grouped.replaceAll(groupMark, "") : grouped;
  const digits = exponent ? movePoint(whole, fraction, Number(exponent)) : joined(whole, fraction);
  return sign === "-" ? `-${digits}` : digits;
}

/** Which decimal mark a number proves: `either` for `1.234`, and undefined for `12` or what is no number. */
export function markShownBy(text: string): DecimalMark | "either" | undefined {
  const withPoint = plainNumber(text, ".");
  const withComma = plainNumber(text, ",");
  if (withPoint === withComma) return undefined;
  if (withPoint !== undefined && withComma !== undefined) return "either";
  return withPoint === undefined ? "," : ".";
}

function movePoint(whole: string, fraction: string, places: number): string {
  const point = Math.max(0, whole.length + places);
  const digits = "0".repeat(point - whole.length - places) + (whole + fraction).padEnd(point, "0");
  return joined(digits.slice(0, point).replace(/^0+/, ""), digits.slice(point));
}

function joined(whole: string, fraction: string): string {
  return fraction === "" ? whole || "0" : `${whole || "0"}.${fraction}`;
}
