import type { Party, Role } from "../market/master-data.ts";
import type { MarketRecord, SeriesKey } from "../market/records.ts";
import { isAddressed } from "../metering/reading-authority.ts";

/*
 * Who may deliver what, as far as the file alone tells. Each function gives the reason for a refusal. The operator may
 * deliver anything and is not asked. Whether a point is the sender's own takes its master data, and is checked apart.
 */

export function refusalOfSeries(
  sender: Party,
  key: SeriesKey,
  parties: ReadonlyMap<string, Party>,
): string | undefined {
  const is = (role: Role, id = sender.id): boolean => sender.roles.includes(role) && id === sender.id;
  switch (key.kind) {
    case "energy":
    case "community":
      return unless(is("grid_operator"), "meter values come from the point's grid operator");
    case "schedule": {
      const isExternal = !parties.get(key.counterparty)?.roles.includes("balance_group");
      const may = is("balance_group", key.balanceGroup) || (is("control_area_operator") && isExternal);
      return unless(
        may,
        `the schedule of ${key.balanceGroup} comes from that group, or if external from the control area operator`,
      );
    }
    case "price":
      return unless(is("control_area_operator"), "prices come from the control area operator");
    case "shared":
      return unless(
        is("grid_operator", key.gridOperator) || parties.get(key.gridOperator)?.aggregationSender === sender.id,
        `the shared volumes of ${key.gridOperator} come from that grid operator, or from the aggregation_sender in its row of the parties file`,
      );
    case "reserve":
      return key.meteringPoint || key.aggregate
        ? unless(
            is("reserve_provider", key.provider),
            `the reserve of ${key.provider} per point, and its aggregates, come from that provider`,
          )
        : unless(is("control_area_operator"), "a provider's activated reserve comes from the control area operator");
    case "profile":
      return "load profiles come from the market's operator";
    case "other":
      return undefined;
  }
}

/** Reserve without a point is what was activated. From the provider itself, it is the sum of its points. */
export function asMeantBy(sender: Party, key: SeriesKey): SeriesKey {
  if (key.kind !== "reserve" || key.meteringPoint || key.aggregate) return key;
  const isProvider = key.provider === sender.id && !sender.roles.includes("control_area_operator");
  return isProvider ? { ...key, aggregate: "total" } : key;
}

export function refusalOfRecord(sender: Party, record: MarketRecord): string | undefined {
  const is = (role: Role, id = sender.id): boolean => sender.roles.includes(role) && id === sender.id;
  switch (record.type) {
    case "meteringPoint":
      return unless(
        is("grid_operator", record.row.gridOperator),
        `the points of ${record.row.gridOperator} are registered by that grid operator`,
      );
    case "reading":
    case "flowSequence": {
      const isPassedOn = is("supplier") && (record.type === "flowSequence" || isAddressed(record.reading));
      return unless(
        is("grid_operator") || isPassedOn,
        "readings come from the point's grid operator, or as R15 from its supplier",
      );
    }
    case "membership":
      return unless(
        is("community", record.row.community) || is("grid_operator"),
        `the members of ${record.row.community} are registered by that community, or by their grid operators`,
      );
    case "payment":
      return unless((record.payment.issuer ?? sender.id) === sender.id, "an issuer's payments come from that issuer");
    case "mandate":
      return unless(record.mandate.issuer === sender.id, "an issuer's mandates come from that issuer");
    case "config":
    case "party":
    case "typicalDays":
      return "parties, load profiles and the market's configuration come from the market's operator";
    case "bankStatement":
    case "invoice":
      return undefined;
  }
}

function unless(isAllowed: boolean, reason: string): string | undefined {
  return isAllowed ? undefined : reason;
}
