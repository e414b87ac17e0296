declare module "dynalite" {
  import type { Server } from "node:http";

  export default function dynalite(options: { path: string; createTableMs: number }): Server;
}

declare module "dynalite/db/index.js" {
  /** LevelDB, as dynalite wraps it in callbacks. */
  export interface Level {
    open(): Promise<void>;
    close(): Promise<void>;
    /** It reads the store as it was when the iterator was made. */
    iterator(options: { valueEncoding: "utf8" }): {
      nextv(count: number): Promise<[key: string, value: string][]>;
      close(): Promise<void>;
    };
    getSync(key: string): unknown;
    get(key: string, done: (error: Error | null, value?: unknown) => void): void;
    put(key: string, value: unknown, done: (error: Error | null) => void): void;
    batch(operations: readonly object[], done: (error: Error | null) => void): void;
  }

  const stores: { create(options: object): { readonly db: Level } };
  export default stores;
}
