import type { Me, Operation } from "../api.ts";

let user: Me;
let openPaths: ReadonlySet<string> = new Set();

/** Called before any page is drawn. */
export function setUser(signedIn: Me): void {
  user = signedIn;
}

export function setOpenPaths(paths: readonly string[]): void {
  openPaths = new Set(paths);
}

export function me(): Me {
  return user;
}

/** Only decides what is offered. The API decides what is allowed. */
export function may(operation: Operation): boolean {
  return user.operations.includes(operation);
}

export function mayOpen(path: string): boolean {
  return openPaths.has(path);
}
