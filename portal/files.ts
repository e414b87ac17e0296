import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { bundlePortal, type PortalFile } from "./bundle.ts";

export type { PortalFile };

/** The portal as a browser gets it, by path. The package brings it ready made; a checkout makes it on the spot. */
export function portalFiles(): Record<string, PortalFile> {
  const built = join(import.meta.dirname, "built.json");
  return existsSync(built) ? JSON.parse(readFileSync(built, "utf8")) : bundlePortal(join(import.meta.dirname, "app"));
}
