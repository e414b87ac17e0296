/* Invented account and tax numbers, with valid check digits. */

type Country = "AT" | "BE" | "LU";

const twoDigits = (number: number | bigint): string => String(number).padStart(2, "0");

/** At a bank that does not exist. */
export function ibanOf(index: number): string {
  const account = `99999${String(4_711_000 + index).padStart(11, "0")}`;
  return `AT${twoDigits(98n - (BigInt(`${account}102900`) % 97n))}${account}`;
}

export function vatNumberOf(country: Country, index: number): string {
  const body = 9_990_001 + index;
  if (country === "BE") return `BE0${body}${twoDigits(97 - (body % 97))}`;
  if (country === "LU") return `LU${body % 1e6}${twoDigits((body % 1e6) % 89)}`;
  const weighted = Array.from(String(body), (digit, place) => Number(digit) * (place % 2 === 0 ? 1 : 2));
  const sum = weighted.reduce((total, value) => total + (value > 9 ? value - 9 : value), 0);
  return `ATU${body}${(96 - sum) % 10}`;
}

/** Belgium goes by the enterprise number, and the others by the VAT number. */
export function peppolIdOf(country: Country, vatNumber: string): string {
  return { AT: `9914:${vatNumber}`, BE: `0208:${vatNumber.slice(2)}`, LU: `9938:${vatNumber}` }[country];
}
