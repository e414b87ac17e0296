import type { Batch } from "./collector.ts";
import type { Place, Problems } from "./problems.ts";

const METER_TYPES = ["AMR", "SMR3"];
/** The Flemish rules name only the first, and leave the list open. */
const USUAL_DCP_TYPE = /^T0[1-7]0000$/;

/** A mistyped DCP type misses its factor and does not balance with the right one. `configured` have a factor. */
export function warnOfUnknownTypes(
  { blocks, records }: Batch,
  configured: readonly string[],
  problems: Problems,
): void {
  const checkMeter = (field: string, value: string | undefined, place: Place): void => {
    if (!value || METER_TYPES.includes(value)) return;
    const expected = METER_TYPES.join(" or ");
    problems.warnOnce(`meter type ${value}`, { ...place, field, value, message: "an unknown meter type", expected });
  };
  const checkDcp = (field: string, value: string | undefined, place: Place): void => {
    if (!value || USUAL_DCP_TYPE.test(value) || configured.includes(value)) return;
    const message = "an unknown DCP type, which must balance by itself and is valued with the factor 1";
    const expected = "T010000, T020000 and so on to T070000, or a type in sharing.dcpFactors";
    problems.warnOnce(`DCP type ${value}`, { ...place, field, value, message, expected });
  };
  for (const { key } of blocks) {
    if (key.kind !== "shared") continue;
    checkMeter("Meter Type", key.meterType, {});
    checkDcp("DCP Type", key.dcpType, {});
  }
  for (const { record, place } of records) {
    if (record.type !== "meteringPoint") continue;
    checkMeter("meter_type", record.row.meterType, place);
    checkDcp("dcp_type", record.row.dcpType, place);
  }
}
