/** What a delivery holds. Freezing and the daily schedule go by these. */
export type Topic =
  | "energy"
  | "community"
  | "schedule"
  | "imbalance"
  | "reference"
  | "profile"
  | "shared"
  | "reserve"
  | "members"
  | "flemish-members"
  | "contracts"
  /** Its month is that in which contracts were delivered. */
  | "contracts-received"
  | "billing"
  | "points-in-groups"
  | "points-without-group"
  | "other";

/** Rows belong to no one month. With these topics, a month is the first for which a delivery has such rows. */
export const START_TOPICS: readonly Topic[] = [
  "members",
  "flemish-members",
  "contracts",
  "contracts-received",
  "points-in-groups",
  "points-without-group",
];
