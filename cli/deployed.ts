import { setTimeout as sleep } from "node:timers/promises";
import { CloudFormationClient, DescribeStacksCommand } from "@aws-sdk/client-cloudformation";
import { SQSClient } from "@aws-sdk/client-sqs";
import { Refusal } from "../domain/refusal.ts";
import { connectToAws } from "../functions/aws.ts";
import type { Log } from "../storage/platform/platform.ts";
import { SETTINGS_OUTPUT } from "../storage/platform/resources.ts";
import type { Market } from "./market.ts";

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5_000;
const LONGEST_WAIT_MS = 60 * 60_000;

/** A market on AWS, found by its stack's outputs, with the credentials and region that the SDK finds. */
export async function openDeployed(stack: string, log: Log): Promise<Market> {
  const platform = connectToAws(JSON.parse(await stackOutput(stack, SETTINGS_OUTPUT)), log);
  return {
    platform,
    queues: async () => new SQSClient(),
    catchUp: async () => {},
    async workUntil(isDone) {
      let waited = 0;
      while (!(await isDone())) {
        if (waited > LONGEST_WAIT_MS) return false;
        log.info("waiting", { stack, seconds: Math.round(waited / 1000) });
        // A small file is done at once, and a long run is not asked about every moment.
        const pause = Math.min(FIRST_PAUSE_MS + waited / 2, LONGEST_PAUSE_MS);
        await sleep(pause);
        waited += pause;
      }
      return true;
    },
    [Symbol.asyncDispose]: async () => {},
  };
}

export async function stackOutput(stack: string, name: string): Promise<string> {
  const { Stacks } = await new CloudFormationClient()
    .send(new DescribeStacksCommand({ StackName: stack }))
    .catch((error: Error) => {
      throw new Refusal(`The stack ${stack} cannot be read: ${error.message}`);
    });
  const value = Stacks?.[0]?.Outputs?.find(({ OutputKey }) => OutputKey === name)?.OutputValue;
  if (!value) throw new Refusal(`${stack} has no output ${name}. Name the stack that holds the market's functions.`);
  return value;
}
