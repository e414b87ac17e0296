import { PARTITION } from "./partitions.ts";
import type { Key, Table } from "./platform/table.ts";

/** An issued document whose UBL form waits for party data. */
export interface HeldUbl {
  readonly number: string;
  readonly issuer: string;
  /** The payer's. */
  readonly account: string;
  readonly isByOperator: boolean;
  /** A digest of the two parties' data with which it was last tried. */
  readonly triedWith?: string;
}

const PAGE = 200;

export function holdUbl(table: Table, held: HeldUbl): Promise<void> {
  return table.putMany([{ ...keyOf(held), data: held }]);
}

export function dropHeldUbl(table: Table, held: HeldUbl): Promise<void> {
  return table.deleteMany([keyOf(held)]);
}

export async function* pagesOfHeldUbl(table: Table): AsyncGenerator<HeldUbl[]> {
  let page = await table.all<HeldUbl>(PARTITION.heldUbl, { limit: PAGE });
  while (page.length > 0) {
    yield page.map(({ data }) => data);
    page = await table.all<HeldUbl>(PARTITION.heldUbl, { after: page.at(-1)?.sk, limit: PAGE });
  }
}

function keyOf({ number }: HeldUbl): Key {
  return { pk: PARTITION.heldUbl, sk: number };
}
