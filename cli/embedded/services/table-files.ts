import stores, { type Level } from "dynalite/db/index.js";

type Put = { readonly type: "put"; readonly key: string; readonly value: unknown };

/**
 * Patches dynalite's stores to read synchronously and to batch writes, since waking LevelDB's threads three times per
 * item costs more than the work. Returns a list to which each new store is added.
 */
export function patchStores(): readonly Level[] {
  const levels: Level[] = [];
  const { create } = stores;
  stores.create = (options) => {
    const store = create(options);
    readInPlace(store.db);
    writeTogether(store.db);
    levels.push(store.db);
    return store;
  };
  return levels;
}

function readInPlace(level: Level): void {
  const getInThread = level.get;
  level.get = (key, done) => {
    // LevelDB replays the reads that it deferred while opening, and passes no callback then.
    if (typeof done !== "function") return getInThread(key, done);
    let value: unknown;
    try {
      value = level.getSync(key);
    } catch {
      // The usual way waits for a store that is still opening, and reports any other failure as dynalite expects.
      return getInThread(key, done);
    }
    queueMicrotask(() => done(null, value));
  };
}

function writeTogether(level: Level): void {
  const waiting: { put: Put; done: (error: Error | null) => void }[] = [];
  const write = (): void => {
    const writes = waiting.splice(0);
    const tellAll = (error: Error | null): void => {
      for (const { done } of writes) done(error);
    };
    level.batch(
      writes.map(({ put }) => put),
      tellAll,
    );
  };
  level.put = (key, value, done) => {
    if (waiting.push({ put: { type: "put", key, value }, done }) === 1) setImmediate(write);
  };
}
