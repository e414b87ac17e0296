import { setTimeout as sleep } from "node:timers/promises";
import {
  type AttributeValue,
  BatchGetItemCommand,
  BatchWriteItemCommand,
  type DynamoDBClient,
  GetItemCommand,
  PutItemCommand,
  QueryCommand,
  type WriteRequest,
} from "@aws-sdk/client-dynamodb";
import pMap from "p-map";

/**
 * The format of stored items. A release that changes their shape raises it, and keeps reading the earlier ones.
 * In format 2, commits have an epoch and small deliveries are not logged. In format 3, a run names its family.
 */
export const ITEM_FORMAT = 3;

const WRITE_BATCH = 25;
const READ_BATCH = 100;
const CONCURRENT_BATCHES = 8;
const MOST_ATTEMPTS = 40;
/** Sorts after any text that a key holds. */
const END_OF_PREFIX = "\u{10ffff}";

export interface Key {
  readonly pk: string;
  readonly sk: string;
}

export interface Item<Data> extends Key {
  readonly data: Data;
  readonly bytes?: Uint8Array;
}

export interface StoredItem<Data> extends Item<Data> {
  /** `data` as it is stored, for fingerprints. */
  readonly json: string;
  readonly revision: number;
}

export interface KeyRange {
  readonly prefix?: string;
  /** Included. */
  readonly from?: string;
  /** Included, with every key that it is a prefix of. */
  readonly through?: string;
  /** Goes on after this key, in the direction of reading. */
  readonly after?: string;
  readonly descending?: boolean;
  readonly limit?: number;
}

type Attributes = Record<string, AttributeValue>;

/** The market's DynamoDB table. Every read is consistent. */
export class Table {
  readonly #client: DynamoDBClient;
  readonly #name: string;

  constructor(client: DynamoDBClient, name: string) {
    this.#client = client;
    this.#name = name;
  }

  async get<Data>(key: Key): Promise<StoredItem<Data> | undefined> {
    const { Item } = await this.#client.send(
      new GetItemCommand({ TableName: this.#name, Key: keyOf(key), ConsistentRead: true }),
    );
    return Item && itemOf(Item);
  }

  /** Those that exist, in no particular order. */
  async getMany<Data>(keys: readonly Key[]): Promise<StoredItem<Data>[]> {
    const found: StoredItem<Data>[] = [];
    await inBatches(keys.map(keyOf), READ_BATCH, async (Keys) => {
      const answer = await this.#client.send(
        new BatchGetItemCommand({ RequestItems: { [this.#name]: { Keys, ConsistentRead: true } } }),
      );
      found.push(...(answer.Responses?.[this.#name] ?? []).map(itemOf<Data>));
      return answer.UnprocessedKeys?.[this.#name]?.Keys ?? [];
    });
    return found;
  }

  async *query<Data>(pk: string, range: KeyRange = {}): AsyncGenerator<StoredItem<Data>> {
    for await (const page of this.pages<Data>(pk, range)) yield* page;
  }

  async all<Data>(pk: string, range: KeyRange = {}): Promise<StoredItem<Data>[]> {
    return (await Array.fromAsync(this.pages<Data>(pk, range))).flat();
  }

  async *pages<Data>(pk: string, range: KeyRange = {}): AsyncGenerator<StoredItem<Data>[]> {
    const from = range.prefix ?? range.from;
    const through = range.prefix ?? range.through;
    const isBounded = Boolean(from || through);
    let start = range.after === undefined ? undefined : keyOf({ pk, sk: range.after });
    let left = range.limit ?? Infinity;
    do {
      const page = await this.#client.send(
        new QueryCommand({
          TableName: this.#name,
          ConsistentRead: true,
          KeyConditionExpression: isBounded ? "pk = :pk AND sk BETWEEN :from AND :through" : "pk = :pk",
          ExpressionAttributeValues: {
            ":pk": { S: pk },
            ...(isBounded && { ":from": { S: from || " " }, ":through": { S: `${through ?? ""}${END_OF_PREFIX}` } }),
          },
          ScanIndexForward: !range.descending,
          ExclusiveStartKey: start,
          Limit: Number.isFinite(left) ? left : undefined,
        }),
      );
      const items = (page.Items ?? []).map(itemOf<Data>);
      if (items.length > 0) yield items;
      left -= items.length;
      start = page.LastEvaluatedKey;
    } while (start && left > 0);
  }

  /** Not atomic. The keys must differ. */
  async putMany(items: readonly Item<unknown>[]): Promise<void> {
    await this.#write(items, (item) => ({ PutRequest: { Item: attributesOf(item) } }));
  }

  async deleteMany(keys: readonly Key[]): Promise<void> {
    await this.#write(keys, (key) => ({ DeleteRequest: { Key: keyOf(key) } }));
  }

  /**
   * Writes the item unless its key is taken, and returns what is stored. A write whose answer was lost finds its own
   * item on the retry, so callers tell from the content whether it is theirs.
   */
  async createOrGet<Data>(item: Item<Data>): Promise<Item<Data>> {
    if (await this.#putIfUnchanged(item, undefined)) return item;
    return (await this.get<Data>(item)) ?? this.createOrGet(item);
  }

  /**
   * Applies `change` to the item as it is at the moment of writing, and tries again if another writer was faster.
   * `change` returns its argument to write nothing, and must recognise its own work.
   */
  async update<Data>(key: Key, change: (current: Data | undefined) => Data): Promise<Data> {
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      const current = await this.get<Data>(key);
      const data = change(current?.data);
      if (data === current?.data || (await this.#putIfUnchanged({ ...key, data }, current?.revision))) return data;
      await backOff(attempt);
    }
    throw new Error(`${key.pk} ${key.sk} kept changing while it was being updated`);
  }

  async #putIfUnchanged(item: Item<unknown>, revision: number | undefined): Promise<boolean> {
    const notYetStored = { ConditionExpression: "attribute_not_exists(pk)" };
    const sameRevision = {
      ConditionExpression: "revision = :read",
      ExpressionAttributeValues: { ":read": { N: String(revision) } },
    };
    const Item = { ...attributesOf(item), revision: { N: String((revision ?? 0) + 1) } };
    try {
      await this.#client.send(
        new PutItemCommand({ TableName: this.#name, Item, ...(revision === undefined ? notYetStored : sameRevision) }),
      );
      return true;
    } catch (error) {
      if (error instanceof Error && error.name === "ConditionalCheckFailedException") return false;
      throw error;
    }
  }

  async #write<Subject>(subjects: readonly Subject[], requestFor: (subject: Subject) => WriteRequest): Promise<void> {
    await inBatches(subjects.map(requestFor), WRITE_BATCH, async (requests) => {
      const answer = await this.#client.send(new BatchWriteItemCommand({ RequestItems: { [this.#name]: requests } }));
      return answer.UnprocessedItems?.[this.#name] ?? [];
    });
  }
}

/** `send` returns what DynamoDB left unprocessed. */
async function inBatches<Request>(
  requests: readonly Request[],
  size: number,
  send: (batch: Request[]) => Promise<Request[]>,
): Promise<void> {
  const batches = Array.from({ length: Math.ceil(requests.length / size) }, (_, index) =>
    requests.slice(index * size, (index + 1) * size),
  );
  const sendWhole = async (batch: Request[]): Promise<void> => {
    let left = await send(batch);
    for (let attempt = 0; left.length > 0; attempt++) {
      if (attempt === MOST_ATTEMPTS) throw new Error(`DynamoDB kept leaving ${left.length} requests unprocessed`);
      await backOff(attempt);
      left = await send(left);
    }
  };
  await pMap(batches, sendWhole, { concurrency: CONCURRENT_BATCHES });
}

function backOff(attempt: number): Promise<void> {
  return sleep(Math.random() * Math.min(2_000, 10 * 2 ** attempt));
}

function keyOf({ pk, sk }: Key): Attributes {
  return { pk: { S: pk }, sk: { S: sk } };
}

function attributesOf(item: Item<unknown>): Attributes {
  const attributes = { ...keyOf(item), format: { N: String(ITEM_FORMAT) }, data: { S: JSON.stringify(item.data) } };
  return item.bytes ? { ...attributes, bytes: { B: item.bytes } } : attributes;
}

function itemOf<Data>(attributes: Attributes): StoredItem<Data> {
  const pk = attributes.pk?.S ?? "";
  const sk = attributes.sk?.S ?? "";
  const json = attributes.data?.S ?? "";
  if (!(Number(attributes.format?.N) <= ITEM_FORMAT)) {
    throw new Error(
      `${pk} ${sk} is in stored format ${attributes.format?.N}; this release reads up to format ${ITEM_FORMAT}`,
    );
  }
  return {
    pk,
    sk,
    json,
    data: JSON.parse(json),
    bytes: attributes.bytes?.B,
    revision: Number(attributes.revision?.N ?? 0),
  };
}
