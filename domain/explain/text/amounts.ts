import type { ProcessRules } from "../../runs/process.ts";
import { lineTermsOf } from "../../runs/process.ts";
import type { Amount, Difference, Explanation, PositionFigures, Trade, Valuation } from "../explanation.ts";
import type { Cause, PointChange } from "../figures.ts";
import { isZero, negated, type Passage, quarterHourPassage, type Row, rowsOf } from "./passage.ts";
import type { Citations } from "./wording.ts";

export function amountPassages(
  { lines, totalEur, previousEur, billedEur }: Amount,
  process: ProcessRules,
  hasPrevious: boolean,
): Passage[] {
  const earlier = (...figures: string[]): string[] => (hasPrevious ? figures : []);
  const verdict = billedEur.startsWith("-") ? `It gets ${negated(billedEur)} EUR` : `It pays ${billedEur} EUR`;
  const overview: Passage = {
    text: `${verdict} before VAT${hasPrevious ? ", which is the total less what was billed earlier" : ""}`,
    header: ["line", "kWh", "EUR/MWh", "EUR", "earlier kWh", "earlier EUR"],
    rows: [
      ...lines.map(({ kind, kwh, eurPerMwh, eur, ...line }) => [
        lineTermsOf(process, kind).name,
        kwh,
        eurPerMwh,
        eur,
        ...earlier(line.previousKwh, line.previousEur),
      ]),
      ["total", "", "", totalEur, ...earlier("", previousEur)],
    ],
  };
  // A fee has one rate, so its quarter-hours tell a reader nothing more.
  const priced = lines.filter(({ eurPerMwh, kwh }) => eurPerMwh === undefined && !isZero(kwh));
  return [
    overview,
    ...priced.map(({ kind, eur, quarterHours, roundingEur }) =>
      quarterHourPassage(`The ${lineTermsOf(process, kind).name} comes to ${eur} EUR`, quarterHours, roundingEur),
    ),
  ];
}

export function positionPassage(
  position: PositionFigures,
  { party, residuals = [] }: Explanation,
  files: Citations,
): Passage {
  const { trades, ramp, price, imbalanceKwh, eur } = position;
  const taken = residuals.filter(({ localPlayer, kwh }) => localPlayer === party && !isZero(kwh));
  const residualsIn = (flow: "generation" | "consumption"): string =>
    taken
      .filter(({ kwh }) => kwh.startsWith("-") === (flow === "generation"))
      .map(({ gridOperator, kwh }) => `with ${kwh.replace("-", "")} residual of ${gridOperator}`)
      .join(", ");
  const tradeRow = ({ direction, counterparty, kwh, sources }: Trade): Row =>
    direction === "purchase"
      ? [`bought from ${counterparty}`, kwh, files.cite(...sources)]
      : [`sold to ${counterparty}`, negated(kwh), files.cite(...sources)];
  const did = imbalanceKwh.startsWith("-") ? `drew ${negated(imbalanceKwh)}` : `delivered ${imbalanceKwh}`;
  return {
    text: `It ${did} kWh at ${price.eurPerMwh} EUR/MWh ${files.cite(...price.sources)}, and ${payment(eur)}`,
    header: ["position", "kWh", "from"],
    rows: [
      ["generation", position.generationKwh, residualsIn("generation")],
      ["consumption", negated(position.consumptionKwh), residualsIn("consumption")],
      ...trades.map(tradeRow),
      ...(ramp
        ? [["ramp", position.rampKwh, `(${ramp.beforeKwh} + ${ramp.afterKwh} - 2 x ${ramp.currentKwh}) / 12`]]
        : []),
      ["imbalance", imbalanceKwh],
    ],
  };
}

export function valuationPassage({ price, eur, dcpTypes }: Valuation, files: Citations): Passage {
  if (!price) return { text: "It has no shared volume then" };
  return {
    text: `At ${price.eurPerMwh} EUR/MWh ${files.cite(...price.sources)} it ${payment(eur)} for its injection less its offtake`,
    header: ["DCP type", "offtake kWh", "injection kWh", "factor", "scaling EUR", "EUR"],
    rows: dcpTypes.map(({ dcpType, offtakeKwh, injectionKwh, factor, scalingEur, eur }) => [
      dcpType || "none",
      offtakeKwh,
      injectionKwh,
      factor,
      isZero(scalingEur) ? "" : scalingEur,
      eur,
    ]),
  };
}

export function differencePassages(difference: Difference, balanceName: string, files: Citations): Passage[] {
  const { previousRun, kwh, eur, causes, rounding, points } = difference;
  const causeRow = (cause: Cause): Row => [nameOf(cause), cause.kwh, cause.eur, files.cite(...cause.sources)];
  const rows = rowsOf(causes, "cause", causeRow, (rest) => [rest.kwh, rest.eur]);
  if (!isZero(rounding.kwh) || !isZero(rounding.eur)) rows.push(["rounding", rounding.kwh, rounding.eur]);
  if (rows.length === 0) return [{ text: `Nothing has changed since ${previousRun}` }];
  const money = eur === undefined ? "" : `, and its amount by ${shortened(eur)} EUR`;
  const ofCauses: Passage = {
    text: `Since ${previousRun}, its ${balanceName} has changed by ${kwh} kWh${money}`,
    header: ["cause", "kWh", "EUR", "files"],
    rows,
  };
  if (points.largest.length === 0) return [ofCauses];
  const pointRow = (point: PointChange): Row => {
    const why = point.causes.map(({ kind, sources }) =>
      `${kind === "delivery" ? "" : kind} ${files.cite(...sources)}`.trim(),
    );
    return [
      point.meteringPoint,
      point.direction,
      point.previousKwh,
      point.currentKwh,
      point.kwh,
      point.eur,
      why.join(", "),
    ];
  };
  const header = ["metering point", "direction", "earlier kWh", "now kWh", "effect kWh", "effect EUR", "causes"];
  const pointRows = rowsOf(points, "point", pointRow, (rest) => ["", "", "", rest.kwh, rest.eur]);
  return [ofCauses, { text: "The points that changed", header, rows: pointRows }];
}

function nameOf({ kind, description, sources }: Cause): string {
  return kind === "delivery" ? sources.map(({ file }) => file).join(", ") : description;
}

function payment(eur: string): string {
  return eur.startsWith("-") ? `gets ${shortened(negated(eur))} EUR` : `pays ${shortened(eur)} EUR`;
}

/** Without the zeros beyond the cents. */
function shortened(eur: string): string {
  return eur.replace(/(\.\d\d\d*?)0+$/, "$1");
}
