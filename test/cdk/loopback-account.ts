import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { urlOf } from "../../cli/embedded/address.ts";
import { listenOnLoopback } from "../../cli/embedded/loopback.ts";
import type { EmbeddedMarket } from "../../cli/embedded/market.ts";
import { SECRETS, SETTINGS_OUTPUT } from "../../storage/platform/resources.ts";
import type { Call } from "./iam.ts";

export const PORTAL_URL = "https://portal.example.com/";

/** An embedded market as an AWS account shows it, with CloudFormation and Secrets Manager, which it lacks, stood in for. */
export async function loopbackAccount(embedded: EmbeddedMarket) {
  const secretIds = Object.fromEntries(SECRETS.map((name) => [name, name]));
  const settings = JSON.stringify({ ...embedded.platform.settings, secrets: secretIds });
  const stacks = {
    east: { [SETTINGS_OUTPUT]: settings, PortalUrl: PORTAL_URL },
    "east-data": { InboxBucket: "inbox" },
  };
  /** One that is undefined has no value yet. One that is absent has been deleted. */
  const secrets = new Map<string, string | undefined>(SECRETS.map((name) => [name, undefined]));
  const secretCalls: (Call & { caller: string })[] = [];

  const describeStacks = (body: string) => {
    const name = new URLSearchParams(body).get("StackName");
    if (!(name in stacks)) {
      const error = `<Code>ValidationError</Code><Message>Stack with id ${name} does not exist</Message>`;
      return [400, `<ErrorResponse><Error>${error}</Error></ErrorResponse>`];
    }
    const outputs = Object.entries(stacks[name]).map(
      ([key, value]) => `<member><OutputKey>${key}</OutputKey><OutputValue>${value}</OutputValue></member>`,
    );
    const result = `<Stacks><member><Outputs>${outputs.join("")}</Outputs></member></Stacks>`;
    return [
      200,
      `<DescribeStacksResponse><DescribeStacksResult>${result}</DescribeStacksResult></DescribeStacksResponse>`,
    ];
  };
  const answerSecret = (caller: string, command: string, input) => {
    secretCalls.push({ caller, command, input });
    const SecretString = secrets.get(input.SecretId);
    if (command === "DescribeSecret" && secrets.has(input.SecretId)) return [200, "{}"];
    if (SecretString !== undefined) return [200, JSON.stringify({ SecretString })];
    return [400, JSON.stringify({ __type: "ResourceNotFoundException", message: "There is no such secret." })];
  };
  const server = createServer(async (request, response) => {
    const [body, target] = [await text(request), request.headers["x-amz-target"]];
    const [status, answer] = target
      ? answerSecret(request.url.split("/")[1], target.split(".")[1], JSON.parse(body))
      : describeStacks(body);
    response.writeHead(status).end(answer);
  });
  const url = urlOf(await listenOnLoopback(server));
  const { region, credentials } = embedded.optionsFor("s3");

  return {
    settings,
    secrets,
    secretCalls,
    /** All that the SDK needs to find this account, and no other. */
    environmentOf: (caller: string) => ({
      AWS_REGION: region,
      AWS_ACCESS_KEY_ID: credentials.accessKeyId,
      AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
      AWS_EC2_METADATA_DISABLED: "true",
      AWS_CONFIG_FILE: "/dev/null",
      AWS_SHARED_CREDENTIALS_FILE: "/dev/null",
      AWS_ENDPOINT_URL: url,
      AWS_ENDPOINT_URL_SECRETS_MANAGER: `${url}/${caller}`,
      AWS_ENDPOINT_URL_DYNAMODB: embedded.optionsFor("dynamodb").endpoint,
      AWS_ENDPOINT_URL_S3: embedded.optionsFor("s3").endpoint,
      AWS_ENDPOINT_URL_SQS: embedded.optionsFor("sqs").endpoint,
      AWS_ENDPOINT_URL_SFN: embedded.optionsFor("sfn").endpoint,
    }),
    [Symbol.dispose]: () => server.close().closeAllConnections(),
  };
}
