import { parseKeyRing } from "../../domain/formats/archive/key-ring.ts";
import type { ArchiveKey } from "../../domain/intake/reader.ts";
import type { Platform } from "../../storage/platform/platform.ts";

export async function archiveKeys(platform: Pick<Platform, "secret">): Promise<readonly ArchiveKey[]> {
  const keyRing = await platform.secret("archiveKeys");
  return keyRing === undefined ? [] : parseKeyRing(keyRing);
}
