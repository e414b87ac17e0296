const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?$/;
const MINUS = "-".charCodeAt(0);
const POINT = ".".charCodeAt(0);
const ZERO = "0".charCodeAt(0);
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, exponent) => Number(`1e${exponent}`));

/** Rounds half away from zero. */
export function divideRounded(numerator: bigint, denominator: bigint): bigint {
  const negative = numerator < 0n !== denominator < 0n;
  const top = absolute(numerator);
  const bottom = absolute(denominator);
  const quotient = (2n * top + bottom) / (2n * bottom);
  return negative ? -quotient : quotient;
}

export function absolute(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** Rounds half away from zero, where `Math.round` would round -0.5 up. Never gives -0. */
export function roundHalfAway(value: number): number {
  return value < 0 ? 0 - Math.round(-value) : Math.round(value) + 0;
}

/**
 * A plain decimal (`-12.5`) as a count of 10^-decimals, never through a float. Further digits are rounded;
 * a reader asks `hasMoreDecimals` to tell the sender so.
 */
export function parseBigDecimal(text: string, decimals: number): bigint | undefined {
  const [, sign, whole = "", fraction = ""] = DECIMAL.exec(text) ?? [];
  if (whole === "" && fraction === "") return undefined;
  const kept = BigInt(whole + fraction.slice(0, decimals).padEnd(decimals, "0"));
  const rounded = (fraction[decimals] ?? "0") >= "5" ? kept + 1n : kept;
  return sign === "-" ? -rounded : rounded;
}

/** As `parseBigDecimal`, and undefined too if a number could not hold the result exactly. */
export function parseDecimal(text: string, decimals: number): number | undefined {
  const scaled = parseUnrounded(text, decimals) ?? Number(parseBigDecimal(text, decimals));
  return Number.isSafeInteger(scaled) ? scaled : undefined;
}

/** The fast path: a decimal that needs no rounding. Whole numbers are exact as long as they are safe. */
function parseUnrounded(text: string, decimals: number): number | undefined {
  const first = text.charCodeAt(0) === MINUS ? 1 : 0;
  let digits = 0;
  let point = -1;
  for (let at = first; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) digits = digits * 10 + (code - ZERO);
    else if (code === POINT && point < 0 && at > first) point = at;
    else return undefined;
  }
  const scale = POWERS_OF_TEN[point < 0 ? decimals : decimals - (text.length - 1 - point)];
  if (scale === undefined || text.length === first) return undefined;
  return first === 0 ? digits * scale : 0 - digits * scale;
}

export function hasMoreDecimals(text: string, decimals: number): boolean {
  return /[1-9]/.test(text.split(".")[1]?.slice(decimals) ?? "");
}

/** Writes a count of 10^-decimals exactly, dropping trailing zeros down to `fewestDecimals`. */
export function formatDecimal(scaled: number | bigint, decimals: number, fewestDecimals = decimals): string {
  const digits = String(scaled < 0 ? -scaled : scaled).padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  let end = digits.length;
  while (end > point + fewestDecimals && digits[end - 1] === "0") end--;
  const fraction = end > point ? `.${digits.slice(point, end)}` : "";
  return `${scaled < 0 ? "-" : ""}${digits.slice(0, point)}${fraction}`;
}
