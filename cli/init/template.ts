import type { ProcessRules } from "../../domain/runs/process.ts";
import type { Month } from "../../domain/time/local-date.ts";

export const TEMPLATE_NAMES = ["community", "grid", "clearing"] as const;
export type TemplateName = (typeof TEMPLATE_NAMES)[number];

export interface TemplateFile {
  readonly name: string;
  /** What it holds, for the listing. */
  readonly about: string;
  readonly content: string;
}

/** A small invented market, and the process that invoices it. */
export interface Template {
  readonly process: ProcessRules & { readonly command: { readonly name: string } };
  /** Its `market.json`. */
  readonly settings: object;
  /** Each after those that it refers to. */
  tables(month: Month): TemplateFile[];
}

/** Nothing starts by itself, so that `serve` settles no month for which there are no files yet. */
export const BASE_SETTINGS = {
  timeZone: "Europe/Vienna",
  holidays: "AT",
  scheduled: [],
  sendAggregates: false,
} as const;
