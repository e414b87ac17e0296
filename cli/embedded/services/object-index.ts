import { join } from "node:path";
import { DatabaseSync, type StatementSync } from "node:sqlite";

export const INDEX_FILE = "objects.sqlite";
const INDEX_FORMAT = 1;
const SQLITE_BUSY = 5;

export interface IndexedObject {
  /** Rises with every object stored. */
  readonly sequence: number;
  readonly bucket: string;
  readonly key: string;
  /** The object's metadata, as JSON. */
  readonly head: string;
}

/** Lists the objects of a market's folder. Holding it open is the folder's lock, which the system frees on any exit. */
export class ObjectIndex {
  readonly #database: DatabaseSync;
  readonly #put: StatementSync;

  /** Undefined if another process has the folder. */
  static lock(folder: string): ObjectIndex | undefined {
    const database = new DatabaseSync(join(folder, INDEX_FILE));
    try {
      database.exec("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT");
    } catch (error) {
      database.close();
      if ((error as { errcode?: number }).errcode === SQLITE_BUSY) return undefined;
      throw error;
    }
    return new ObjectIndex(database);
  }

  private constructor(database: DatabaseSync) {
    const format = Number(database.prepare("PRAGMA user_version").get()?.user_version);
    if (format > INDEX_FORMAT) throw new Error(`it is in format ${format}; this release reads format ${INDEX_FORMAT}`);
    database.exec(`
      PRAGMA journal_mode = WAL;
      PRAGMA synchronous = NORMAL;
      PRAGMA user_version = ${INDEX_FORMAT};
      CREATE TABLE IF NOT EXISTS objects (
        sequence INTEGER PRIMARY KEY AUTOINCREMENT,
        bucket TEXT NOT NULL,
        key TEXT NOT NULL,
        head TEXT NOT NULL,
        restarts INTEGER NOT NULL DEFAULT 0,
        UNIQUE (bucket, key)
      )`);
    this.#database = database;
    this.#put = database.prepare("INSERT OR REPLACE INTO objects (bucket, key, head) VALUES (?, ?, ?)");
  }

  all(): IndexedObject[] {
    const query = this.#database.prepare("SELECT sequence, bucket, key, head FROM objects ORDER BY sequence");
    return query.all() as unknown as IndexedObject[];
  }

  put(bucket: string, key: string, head: string): void {
    this.#put.run(bucket, key, head);
  }

  /** Keeps the old sequence number, since the id of a dropped file's receipt derives from it. */
  restore({ sequence, bucket, key, head }: IndexedObject): void {
    const sql = "INSERT INTO objects (sequence, bucket, key, head) VALUES (?, ?, ?, ?)";
    this.#database.prepare(sql).run(sequence, bucket, key, head);
  }

  delete(bucket: string, key: string): void {
    this.#database.prepare("DELETE FROM objects WHERE bucket = ? AND key = ?").run(bucket, key);
  }

  sequenceOf(bucket: string, key: string): number {
    const query = this.#database.prepare("SELECT sequence FROM objects WHERE bucket = ? AND key = ?");
    return Number(query.get(bucket, key)?.sequence);
  }

  /** Counts a start of the services at which the object still had no receipt, and returns the count. */
  countRestart(bucket: string, key: string): number {
    const sql = "UPDATE objects SET restarts = restarts + 1 WHERE bucket = ? AND key = ? RETURNING restarts";
    return Number(this.#database.prepare(sql).get(bucket, key)?.restarts);
  }

  close(): void {
    this.#database.close();
  }
}
