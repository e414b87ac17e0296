/*
 * A published version must come out the same for ever, so a rule that alters a figure, a finding or a notice is never
 * just changed. It gets an entry here, and the code keeps both behaviours behind `edition.has(name)`.
 */

/** Each change of rules, with the edition that brought it. A released edition takes no further entry. */
export const RULE_CHANGES = {
  "future-dates": {
    edition: 2,
    rule: "A creation time after the receipt counts as the receipt's, a reading does not count before it ends, and both are listed.",
  },
  "readings-cleared-once": {
    edition: 2,
    rule: "A reading is cleared once across changes of metering, and keeps the variant that first spread it.",
  },
  "control-area-stands": {
    edition: 2,
    rule: "The control area operator's external schedules stand against a balance group's, and differences are listed.",
  },
  "annual-value-whole-months": {
    edition: 2,
    rule: "An annual value that master data changes within a month applies from the first of the next.",
  },
  "members-checked": {
    edition: 2,
    rule: "Unconfirmed members are listed, and a member that cannot share needs no values and no profile.",
  },
  "implausible-data": {
    edition: 2,
    rule: "Implausible values, doubtful master data, energy that counts twice and neighbours that disagree are listed.",
  },
  "nearest-ids": {
    edition: 2,
    rule: "A party, counterparty or metering point that nobody has registered is listed with the nearest registered id.",
  },
} as const satisfies Record<string, { edition: number; rule: string }>;

export type RuleChange = keyof typeof RULE_CHANGES;

const CHANGES: Readonly<Record<string, { edition: number }>> = RULE_CHANGES;

/** The rules under which a version is calculated, verified and explained. */
export class Edition {
  static readonly CURRENT: Edition = new Edition(Math.max(1, ...Object.values(CHANGES).map(({ edition }) => edition)));

  readonly number: number;

  constructor(number: number) {
    this.number = number;
  }

  has(change: RuleChange): boolean {
    return this.number >= (CHANGES[change]?.edition ?? Infinity);
  }
}
