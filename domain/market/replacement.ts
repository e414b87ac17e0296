import type { Span } from "../time/quarter-hour.ts";

/** A span in which a delivery sweeps away earlier values, including those of series that it does not mention. */
export type Replacement =
  | { readonly of: "schedule"; readonly documentId: string; readonly version: number; readonly span: Span }
  | {
      readonly of: "shared";
      readonly gridOperator: string;
      readonly supplier: string;
      readonly balanceGroup: string;
      readonly span: Span;
    };
