import type { CommunityResult } from "../../application/results/communities.ts";
import type { RecordResults } from "../../application/results/of-record.ts";
import type { PointShares } from "../../application/results/points.ts";
import type { Trend } from "../../application/results/trend.ts";
import type { Source } from "../../application/results/version-figures.ts";
import type { PartyVolumes } from "../../application/results/volumes.ts";
import type { CommunityEnergy, MemberSummary } from "../../domain/summaries/communities.ts";
import type { HolderRole, Volumes } from "../../domain/summaries/volumes.ts";
import { paragraphs, titledTable } from "./layout.ts";

const ROLES: Readonly<Record<HolderRole, string>> = {
  supplier: "supplier",
  balanceGroup: "balance group",
  gridOperator: "grid operator",
};
const SHARING = ["Produced", "Shared", "Left over", "Consumed", "From suppliers", "Self-sufficiency %"];
const MEMBER = ["Direction", "Metered", "Shared", "Not shared", "Shared %"];
const VOLUMES = ["Consumption", "Generation", "Consuming points", "Generating points"];

type Cells = (string | number | undefined)[];

export function describeResults({ community, point, volumes, trend }: RecordResults = {}): string {
  return paragraphs(
    community && describeCommunity(community),
    point && describeShares(point),
    volumes && describeVolumes(volumes),
    trend && describeTrend(trend),
  );
}

function sourceText({ run, version, status }: Source): string {
  return `${run}, version ${version}${status === "cleared" || status === "published" ? "" : ", not yet cleared"}`;
}

function sharingCells(energy: CommunityEnergy): Cells {
  const { generationKwh, sharedKwh, surplusKwh, consumptionKwh, residualKwh, selfSufficiencyPercent } = energy;
  return [generationKwh, sharedKwh, surplusKwh, consumptionKwh, residualKwh, selfSufficiencyPercent];
}

function memberCells({ direction, grossKwh, sharedKwh, residualKwh, sharedPercent }: MemberSummary): Cells {
  return [direction, grossKwh, sharedKwh, residualKwh, sharedPercent];
}

function volumeCells({ consumptionKwh, generationKwh, consumptionPoints, generationPoints }: Volumes): Cells {
  return [consumptionKwh, generationKwh, consumptionPoints, generationPoints];
}

function describeCommunity({ source, total, days = [], members }: CommunityResult): string {
  if (!source || !total) return "No sharing run has published a result for it.";
  return paragraphs(
    titledTable(
      `Energy sharing in kWh, from ${sourceText(source)}:`,
      ["Day", ...SHARING],
      [...days.map((day) => [day.date, ...sharingCells(day)]), [source.period, ...sharingCells(total)]],
    ),
    "Self-sufficiency is the shared energy as a part of the members' metered consumption.",
    titledTable(
      "By member, in kWh:",
      ["Metering point", ...MEMBER],
      members.items.map((member) => [member.meteringPoint, ...memberCells(member)]),
    ),
    members.next && "There are more members. A higher --limit shows them.",
  );
}

function describeShares({ source, shares }: PointShares): string | undefined {
  const rows = shares.map((share) => [share.community, ...memberCells(share)]);
  return source && titledTable(`Energy sharing in kWh, from ${sourceText(source)}:`, ["Community", ...MEMBER], rows);
}

function describeVolumes({ source, roles }: PartyVolumes): string | undefined {
  const rows = roles.flatMap(({ role, aggregates }) =>
    aggregates.map((one) => [
      ROLES[role],
      one.gridOperator,
      one.balanceGroup,
      one.supplier,
      one.direction,
      one.points,
      one.kwh,
    ]),
  );
  const header = ["As", "Grid", "Balance group", "Supplier", "Direction", "Points on the last day", "kWh"];
  return source && titledTable(`Points and volumes, from ${sourceText(source)}:`, header, rows);
}

function describeTrend({ entries, invoiced }: Trend): string {
  const section = (
    title: string,
    header: readonly string[],
    rowsOf: (entry: Trend["entries"][number]) => Cells[],
  ): string =>
    titledTable(
      title,
      ["Period", ...header, "From"],
      entries.flatMap((entry) => rowsOf(entry).map((row) => [entry.source.period, ...row, sourceText(entry.source)])),
    );
  return paragraphs(
    section("Sharing by month, in kWh:", SHARING, ({ community }) => (community ? [sharingCells(community)] : [])),
    section("Volumes by month, in kWh:", ["As", ...VOLUMES], ({ volumes = [] }) =>
      volumes.map((held) => [ROLES[held.role], ...volumeCells(held)]),
    ),
    section("Amounts before VAT:", ["EUR", "A positive amount is paid by"], ({ amount }) =>
      amount ? [[amount.totalEur, amount.isIssuer ? "its payers" : "the party"]] : [],
    ),
    titledTable(
      "Invoiced to it under contracts, before VAT:",
      ["Period", "EUR", "Documents"],
      invoiced.map(({ period, netEur, numbers }) => [period, netEur, numbers.join(" ")]),
    ),
  );
}
