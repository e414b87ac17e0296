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
  | "billing"
  | "other";
