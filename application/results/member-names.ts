import pMap from "p-map";
import { overlapOf, startOfNextMonth } from "../../domain/messages/holdings.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { firstDayOf, type Month } from "../../domain/time/local-date.ts";
import type { Records } from "../master-data/records.ts";
import type { CommunityResult } from "./communities.ts";

const CONCURRENT_READS = 16;

type Member = CommunityResult["members"]["items"][number];

/** Names each member after whoever paid the community's contracts for its point in that month. */
export async function withNames(
  records: Records,
  community: string,
  month: Month,
  members: readonly Member[],
): Promise<(Member & { name?: string })[]> {
  const days = { from: firstDayOf(month), to: startOfNextMonth(firstDayOf(month)) };
  const named = async (member: Member): Promise<Member & { name?: string }> => {
    const { contracts = [] } = (await records.point(member.meteringPoint)) ?? {};
    const billed = contracts.filter(
      ({ issuer, direction, rows }) =>
        issuer === community && direction === member.direction && rows.some((row) => overlapOf(row, days)),
    );
    const payers = await Promise.all(billed.map((contract) => records.payerOf(contract)));
    return { ...member, name: sortedUnique(payers.flatMap((payer) => payer?.name ?? [])).join(", ") || undefined };
  };
  return pMap(members, named, { concurrency: CONCURRENT_READS });
}
