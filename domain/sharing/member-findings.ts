import type { Delivered } from "../market/delivered.ts";
import type { MembershipRow } from "../market/master-data.ts";
import type { Finding, FindingKind } from "../metering/findings.ts";
import type { Days } from "../metering/series-layers.ts";
import type { Zone } from "../time/zone.ts";
import type { Admission } from "./admission.ts";

/** The memberships that a run leaves out, or counts on the community's word alone. */
export function findingsOfMembers(admission: Admission, requireConfirmation: boolean, zone: Zone): Finding[] {
  const finding = (kind: FindingKind, row: Delivered<MembershipRow>, words: string, days?: Days): Finding => {
    const { community, meteringPoint, direction } = row.content;
    const { file, sender, receivedAt } = row.delivery;
    return {
      kind,
      party: kind === "not_authorised" ? sender : community,
      meteringPoint,
      direction,
      span: days && { start: zone.startOf(days.from), end: zone.startOf(days.to) },
      detail: `the row for ${meteringPoint} in ${community} (${file} from ${sender}, received at ${receivedAt}) ${words}`,
    };
  };
  const unconfirmed = requireConfirmation
    ? "does not count until the point's grid operator confirms it"
    : "counts, though the point's grid operator has not confirmed it";
  return [
    ...admission.leftOut.map((one) => finding("unfit_member", one.row, `is left out: ${one.reason}`, one)),
    ...admission.unconfirmed.map((one) => finding("unconfirmed_member", one.row, unconfirmed, one)),
    ...admission.refused.map((row) => finding("not_authorised", row, "is left out: the point is not in its grid")),
  ];
}
