/** Rows that belong on one page. A list goes on after any `cursor`, so one without rows still marks progress. */
export interface Rows<Row> {
  readonly cursor: string;
  readonly rows: readonly Row[];
}

export type Listing<Row> = AsyncIterable<Rows<Row>>;

/** About `limit` rows, or fewer if `signal` ends the search. Only a page without `next` is the last. */
export async function takePage<Row>(
  listing: Listing<Row>,
  limit: number,
  signal?: AbortSignal,
): Promise<{ items: Row[]; next?: string }> {
  const items: Row[] = [];
  let next: string | undefined;
  for await (const { cursor, rows } of listing) {
    if (items.length >= limit && rows.length > 0) return { items, next };
    items.push(...rows);
    next = cursor;
    if (signal?.aborted) return { items, next };
  }
  return { items };
}
