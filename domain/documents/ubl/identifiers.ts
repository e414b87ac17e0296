/* The codes and numbers that the receiver's validation looks at. */

const REGIONS = new Intl.DisplayNames("en", { type: "region", fallback: "none" });
/** Regions that Unicode knows and ISO 3166 has not assigned. */
const NO_COUNTRIES = /^(AC|CP|CQ|DG|EA|EU|EZ|IC|QO|TA|UN|X.|ZZ)$/;
/** Greece and Northern Ireland. */
const OTHER_VAT_PREFIXES = ["EL", "XI"];

// biome-ignore format: a plain run of numbers
const PEPPOL_SCHEMES = new Set([
  2, 7, 9, 60, 88, 96, 97, 106, 130, 135, 142, 151, 183, 184, 188, 190, 191, 192, 195, 196, 198, 199, 200, 201, 204,
  208, 209, 210, 211, 216, 218, 221, 225, 230, 235, 240, 242, 244, 245, 246, 248,
  9910, 9913, 9914, 9915, 9918, 9919, 9920, 9957, 9959,
]);
/** Nearly all of these are national VAT numbers. */
const VAT_SCHEMES = { first: 9922, last: 9953 };

const VALUE_CHECKS: Readonly<Record<string, (value: string) => boolean>> = {
  "0088": isLocationNumber,
  "0208": isBelgianEnterpriseNumber,
};

export function isCountry(code: string): boolean {
  if (!/^[A-Z]{2}$/.test(code) || NO_COUNTRIES.test(code)) return false;
  // A former or informal code, such as UK, is turned into another.
  return new Intl.Locale(`und-${code}`).region === code && REGIONS.of(code) !== undefined;
}

export function isVatNumber(number: string): boolean {
  const prefix = number.slice(0, 2);
  return number.length > prefix.length && (isCountry(prefix) || OTHER_VAT_PREFIXES.includes(prefix));
}

export function partsOfPeppolId(id: string): { scheme: string; value: string } {
  return { scheme: id.slice(0, 4), value: id.slice(5) };
}

export function isPeppolId(id: string): boolean {
  const { scheme, value } = partsOfPeppolId(id);
  const code = Number(scheme);
  const isKnown = PEPPOL_SCHEMES.has(code) || (code >= VAT_SCHEMES.first && code <= VAT_SCHEMES.last);
  return isKnown && (VALUE_CHECKS[scheme]?.(value) ?? true);
}

/** GS1's GLN. From the check digit leftwards, the digits weigh 1 and 3 in turn. */
function isLocationNumber(value: string): boolean {
  const weighted = [...value].reverse().map((digit, place) => Number(digit) * (place % 2 === 0 ? 1 : 3));
  return /^\d{13}$/.test(value) && weighted.reduce((sum, one) => sum + one) % 10 === 0;
}

function isBelgianEnterpriseNumber(value: string): boolean {
  return /^\d{10}$/.test(value) && 97 - (Number(value.slice(0, 8)) % 97) === Number(value.slice(8));
}
