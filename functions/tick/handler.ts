import { z } from "zod";
import { startPromptForwarding } from "../../application/schedule/start-forwarding.ts";
import { tick } from "../../application/schedule/tick.ts";
import { lambda, onAws } from "../lambda.ts";

/** The schedule's calls between two days' ticks. */
const prompt = z.object({ isPrompt: z.literal(true) });

export const handlerFor = lambda("tick", z.unknown(), async (platform, event) =>
  prompt.safeParse(event).success ? { forwarding: await startPromptForwarding(platform) } : tick(platform),
);

export const handler = onAws(handlerFor);
