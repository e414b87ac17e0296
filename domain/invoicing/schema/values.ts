import { attribute, composite, content } from "./description.ts";
import { code, decimal, pattern, text } from "./value-types.ts";

/* The formats and code lists that several parts of the schema share. */

export const amount = decimal(10, 2);
export const quantity = decimal(10, 6);
export const country = pattern(/^[A-Z]{2}$/, "a two-letter country code such as AT");
export const iban = pattern(/^[0-9A-Z]{0,34}$/, "up to 34 capital letters and digits");
export const bic = pattern(/^[0-9A-Za-z]{8}([0-9A-Za-z]{3})?$/, "8 or 11 letters and digits");

/** Electricity, gas, water, sewage, heat, waste, telecommunications, internet, cable television, general. */
export const sector = code("01", "02", "03", "04", "05", "06", "07", "08", "09", "99");
export const ELECTRICITY = "01";

// biome-ignore format: one row per kind of quantity
export const unit = code(
  "PROZ", "CELS", "PCE", "EUR", "LE", "PAU",
  "MB", "GB", "TB",
  "MIN", "H", "TAG", "MON",
  "KVARH", "MVARH", "KWT", "MWT", "GWT", "KWH", "MWH", "GWH", "KWHH",
  "M2", "M3", "BM3", "NM3", "BM3H", "NM3H",
);

// biome-ignore format: a plain run of numbers
export const TEXT_NUMBERS = [
  "001", "002", "003", "004", "005", "006", "007", "008", "009", "010", "011", "012", "013", "014", "015", "016",
] as const;

export const additionalText = composite({ ID: attribute(code(...TEXT_NUMBERS)), text: content(text(500)) });
