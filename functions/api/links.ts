import { z } from "zod";
import type { Platform } from "../../storage/platform/platform.ts";
import type { BucketName } from "../../storage/platform/resources.ts";

/** A transfer only has to begin within this time. */
export const LINK_SECONDS = 120;

export const linkSchema = z.object({
  url: z.string().describe("Needs no token. Whoever has it can use it until it expires."),
  expiresInSeconds: z.int(),
});

export type Link = z.infer<typeof linkSchema>;

export async function linkTo(platform: Platform, { bucket, key }: { bucket: BucketName; key: string }): Promise<Link> {
  return { url: await platform[bucket].downloadUrl(key, LINK_SECONDS), expiresInSeconds: LINK_SECONDS };
}
