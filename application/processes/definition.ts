import type { ProcessRules } from "../../domain/runs/process.ts";
import type { SeriesLayout } from "../../domain/runs/series-layout.ts";
import type { Calculator, MergingCalculator } from "../calculation/calculator.ts";
import type { ReportSender } from "../calculation/report-sender.ts";
import type { Published } from "../explanation/published.ts";
import type { Question, Sections } from "../explanation/question.ts";

/**
 * All that the product knows of a kind of run. The parts that read storage are loaded on first use, so that a command
 * or a function pays only for its own.
 */
export interface ProcessDefinition extends ProcessRules {
  /** `first`, `work` and `merge` name the Maps of its state machine. */
  readonly steps: { readonly first?: string } & (
    | { readonly work: string; readonly merge: undefined; load(): Promise<Calculator> }
    | { readonly work: string; readonly merge: string; load(): Promise<MergingCalculator> }
  );
  readonly reports: {
    /** The report that holds a billed party's quarter-hours. Without it there is no statement, workbook or chart. */
    readonly series: SeriesLayout | undefined;
    loadSender(): Promise<ReportSender>;
  };
  /** What the summaries of its versions hold beside each party's amounts. */
  readonly summarises?: "volumes" | "communities";
  /** Set on a clearing whose aggregates go to the partners on its `data_due`, whether or not it is ever run. */
  readonly sendsAggregates?: true;
  readonly explanation: {
    /** The name of a party's energy balance in an explanation, such as `imbalance`. */
    balanceName(isBilled: boolean): string;
    /** Others than the run's participants may ask, and the explanation itself refuses those without a part. */
    readonly hasOutsiders?: boolean;
    load(): Promise<(published: Published, question: Question) => Promise<Sections>>;
  };
}
