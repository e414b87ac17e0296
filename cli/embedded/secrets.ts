import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { SecretName } from "../../storage/platform/resources.ts";

/** In the market's folder. Each holds what its secret holds on AWS. */
export const SECRET_FILES: Readonly<Record<SecretName, string>> = {
  archiveKeys: "archive-keys.json",
  signingKey: "signing-key.pem",
};

/** The mode of a file that holds a secret. */
export const OWNER_ONLY = 0o600;

export async function readSecretFile(folder: string, name: SecretName): Promise<string | undefined> {
  try {
    return await readFile(join(folder, SECRET_FILES[name]), "utf8");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}
