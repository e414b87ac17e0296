declare module "dynalite" {
  import type { Server } from "node:http";

  export default function dynalite(options: { path: string; createTableMs: number }): Server;
}

declare module "dynalite/db/index.js" {
  /** LevelDB, as dynalite wraps it in callbacks. */
  export interface Level {
    getSync(key: string): unknown;
    get(key: string, done: (error: Error | null, value?: unknown) => void): void;
    put(key: string, value: unknown, done: (error: Error | null) => void): void;
    batch(operations: readonly object[], done: (error: Error | null) => void): void;
  }

  const stores: { create(options: object): { readonly db: Level } };
  export default stores;
}
