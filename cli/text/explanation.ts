import { processNamed } from "../../application/processes/lookup.ts";
import type { Explanation } from "../../domain/explain/explanation.ts";
import {
  amountPassages,
  differencePassages,
  positionPassage,
  valuationPassage,
} from "../../domain/explain/text/amounts.ts";
import { billingPassages } from "../../domain/explain/text/contracts.ts";
import type { Passage } from "../../domain/explain/text/passage.ts";
import { aggregatePassage, residualPassage, sharePassages, volumePassages } from "../../domain/explain/text/volumes.ts";
import { Citations, describeInterval } from "../../domain/explain/text/wording.ts";
import { paragraphs, titledTable } from "./layout.ts";

const FIGURE_COLUMN = /kWh|EUR/;

/** `version` is the one that was asked for, if any. */
export function describeExplanation(explanation: Explanation, version?: number): string {
  const { run, party, at } = explanation;
  const files = new Citations();
  const passages = passagesOf(explanation, files).map(setPassage);
  const cited = files.files.map(({ mark, file, sender, receivedAt }) => [
    mark,
    file,
    sender,
    receivedAt.replace(/\.\d+Z/, "Z"),
  ]);
  return paragraphs(
    `${party} in ${run}, version ${explanation.version}${at ? `: the quarter-hour from ${describeInterval(at)}` : ""}`,
    ...passages,
    titledTable("Source files:", ["", "file", "sender", "received"], cited),
    nextStep(explanation, version),
  );
}

function passagesOf(explanation: Explanation, files: Citations): Passage[] {
  const { amount, position, valuation, shares, difference, isBilled } = explanation;
  const process = processNamed(explanation.process);
  const { aggregates = [], residuals = [], profiles = [], volumes = [] } = explanation;
  const passages = [
    amount && amountPassages(amount, process, difference !== undefined),
    position && positionPassage(position, explanation, files),
    valuation && valuationPassage(valuation, files),
    aggregates.map((aggregate) => aggregatePassage(aggregate, files)),
    residuals.map(residualPassage),
    profiles.length === 0
      ? []
      : {
          text: `Load profiles: ${profiles.map(({ profile, sources }) => `${profile} ${files.cite(...sources)}`).join(", ")}`,
        },
    volumes.flatMap((volume) => volumePassages(volume, files)),
    explanation.billing && billingPassages(explanation.billing, files),
    shares?.flatMap((share) => sharePassages(share, files)),
  ].flatMap((part) => part ?? []);
  if (passages.length === 0) passages.push({ text: "It has no energy then" });
  return difference
    ? [...passages, ...differencePassages(difference, process.explanation.balanceName(isBilled), files)]
    : passages;
}

/** Without the columns that are empty. */
function setPassage({ text, header = [], rows = [] }: Passage): string {
  if (rows.length === 0) return `${text}.`;
  const columns = header
    .map((title, index) => ({ title, cells: rows.map((row) => row[index] ?? "") }))
    .filter(({ cells }) => cells.some(Boolean))
    .map(({ title, cells }) => ({ title, cells: FIGURE_COLUMN.test(title) ? withAlignedPoints(cells) : cells }));
  return titledTable(
    `${text}:`,
    columns.map(({ title }) => title),
    rows.map((_, index) => columns.map(({ cells }) => cells[index])),
  );
}

function withAlignedPoints(figures: readonly string[]): string[] {
  const decimalsOf = (figure: string): number => figure.split(".")[1]?.length ?? 0;
  const most = figures.reduce((widest, figure) => Math.max(widest, decimalsOf(figure)), 0);
  return figures.map((figure) => figure && figure + "0".repeat(most - decimalsOf(figure)));
}

function nextStep(
  { run, party, amount, aggregates = [], shares = [] }: Explanation,
  version?: number,
): string | undefined {
  const [largest] = [...(amount?.lines ?? []), ...aggregates, ...shares].flatMap(
    ({ quarterHours }) => quarterHours?.largest ?? [],
  );
  const flags = `--party ${/^[\w.-]+$/.test(party) ? party : `"${party}"`}${version ? ` --version ${version}` : ""}`;
  return largest && `To go into a quarter-hour: gridsettle explain ${run} ${flags} --at ${largest.localStart}`;
}
