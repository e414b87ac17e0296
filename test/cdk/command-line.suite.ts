import { AsyncLocalStorage } from "node:async_hooks";
import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { CloudFormationClient } from "@aws-sdk/client-cloudformation";
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import { SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import { SFNClient } from "@aws-sdk/client-sfn";
import { SQSClient } from "@aws-sdk/client-sqs";
import { Command } from "commander";
import { expect, onTestFinished, test, vi } from "vitest";
import { dropFile } from "../../application/ingest/drop-file.ts";
import { defineProgram } from "../../cli/program.ts";
import { contracts, FEE, tariffs } from "../billing-input/files.ts";
import { changed } from "../invoicing/household-invoice.ts";
import { gridsettle, testMarket } from "../support/market.ts";
import { FACTORY, OCTOBER, OCTOBER_FILES } from "../support/small-market.ts";
import { type Call, refused, requestsOf } from "./iam.ts";
import { loopbackAccount, PORTAL_URL } from "./loopback-account.ts";
import { settings, statementsOf } from "./synthesis.ts";

const RUN = "first-clearing-2024-10";

/** Notes the SDK calls that are made within `inCommand`, and not those of the functions that share this process. */
function noteCalls(inCommand: AsyncLocalStorage<boolean>): Call[] {
  const calls: Call[] = [];
  for (const Client of [CloudFormationClient, DynamoDBClient, S3Client, SecretsManagerClient, SFNClient, SQSClient]) {
    const { send } = Client.prototype;
    vi.spyOn(Client.prototype, "send").mockImplementation(function (command, ...others) {
      const call: Call = { command: command.constructor.name, input: command.input };
      if (inCommand.getStore()) calls.push(call);
      return send.call(this, command, ...others).catch((error) => {
        call.error = error;
        throw error;
      });
    });
  }
  return calls;
}

/** Works off the queue in the background, as Lambda would. */
function keepWorking(rest: () => Promise<void>): AsyncDisposable {
  let isStopped = false;
  const working = (async () => {
    while (!isStopped) await rest().then(() => sleep(20));
  })();
  return {
    [Symbol.asyncDispose]() {
      isStopped = true;
      return working;
    },
  };
}

test("every command works with --stack, within the command line's policy", async () => {
  onTestFinished(() => void vi.useRealTimers().unstubAllEnvs().restoreAllMocks());
  let isIngestDown = false;
  const around = (invoke) => (name, event) =>
    name === "ingest" && isIngestDown ? Promise.reject(new Error("down")) : invoke(name, event);
  await using market = await testMarket(OCTOBER.dataArrives, { around });
  using account = await loopbackAccount(market.embedded);
  await using _ = keepWorking(market.embedded.rest);
  for (const name of Object.keys(process.env)) if (name.startsWith("AWS_")) vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries(account.environmentOf("cli"))) vi.stubEnv(name, value);
  const inCommand = new AsyncLocalStorage<boolean>();
  const calls = noteCalls(inCommand);
  const used = new Set<string>();
  const attempt = (...words: string[]) => {
    used.add(words[0]);
    return inCommand.run(true, () => gridsettle(...words, "--stack", "east", "--json"));
  };
  const cli = async (...words: string[]) => {
    const { code, json, out, err } = await attempt(...words);
    expect([words[0], code], `${err}${out}`).toEqual([words[0], 0]);
    return json;
  };
  // A deployed market has no --now.
  const at = (instant: string) => vi.setSystemTime(market.at(instant).platform.clock());
  const path = (name: string) => join(market.scratch, name);

  at(OCTOBER.dataArrives);
  for (const [name, content] of Object.entries(OCTOBER_FILES)) await writeFile(path(name), content);
  expect(await cli("inspect", path("energy.csv"))).toMatchObject({ counts: { series: 2, values: 5960 } });
  const [{ id }] = await cli("upload", ...["parties.csv", "points.csv", "schedules.csv", "prices.csv"].map(path));
  expect(await cli("receipt", id)).toMatchObject({ file: "parties.csv", status: "accepted" });
  expect(JSON.stringify(await cli("missing", "2024-10"))).toContain("GRID-A");

  await writeFile(path("invoice.xml"), changed(["AT998000", "SUP-ONE"]));
  await cli("upload", path("invoice.xml"));
  expect(await cli("incoming-invoices")).toMatchObject([{ recipient: "SUP-ONE", status: "passed on" }]);

  isIngestDown = true;
  await dropFile(market.platform, { sender: "GRID-A", name: "energy.csv" }, OCTOBER_FILES["energy.csv"]);
  await market.embedded.rest();
  isIngestDown = false;
  expect(await cli("replay")).toMatchObject({ replayed: 1, receipts: [{ status: "accepted" }] });

  at(OCTOBER.calculation);
  expect(await cli("calendar", "2024-10")).toContainEqual(expect.objectContaining({ date: "2024-11-15" }));
  expect(await cli("run", "first-clearing", "2024-10")).toMatchObject({ status: "communicated", version: 1 });
  await cli("object", RUN, "--party", "BG-NORTH", "--reason", "Too much.");
  await cli("resolve", RUN, "--party", "BG-NORTH", "--reject");
  expect(await cli("preview", "first-clearing", "2024-10", "--out", path("preview"))).toMatchObject({
    status: "previewed",
  });
  for (const decision of ["withdraw", "reinstate"]) await cli(decision, id, "--reason", "A trial.");
  for (const decision of ["hold", "recalculate", "release"]) await cli(decision, RUN, "--reason", "A trial.");
  await attempt("run", "first-clearing", "2023-10");
  await cli("abandon", "first-clearing-2023-10", "--reason", "The wrong year.");
  expect(await cli("log")).toHaveLength(8);
  at(OCTOBER.clearing);
  await cli("tick");
  expect(await cli("status", RUN)).toMatchObject({
    status: "cleared",
    next: "done",
    objections: [{ party: "BG-NORTH" }],
  });

  expect(JSON.stringify(await cli("explain", RUN, "--party", "BG-NORTH"))).toContain('"149.00"');
  await cli("verify", RUN);
  await cli("reports", RUN, "--out", path("reports"));
  expect(await readdir(path("reports"))).toContain("journal.csv");
  const [{ number }] = await cli("invoices", "--party", "BG-NORTH");
  await cli("cancel", number, "--reason", "The address is wrong.");
  await cli("reissue", number);
  expect(await cli("instalments")).toMatchObject({ issued: 0 });
  const invoices = await cli("invoices", "--party", "BG-NORTH");
  expect(invoices.map(({ netEur }) => netEur)).toEqual(["149.00", "-149.00", "149.00"]);
  await writeFile(path("payments.csv"), "date,amount_eur,reference\n2024-11-27,1.00,Unknown\n");
  await cli("upload", path("payments.csv"));
  await cli("match");
  const [payment] = (await cli("payments")).items;
  await cli("assign", payment.id, invoices[2].number);
  await cli("unassign", payment.id);
  const [file] = (await cli("payout", "--out", path("bank"))).files;
  await cli("payment-files", file.id, "--out", path("bank"));
  await cli("withdraw-payment-file", file.id, "--reason", "A trial.");
  for (const command of ["open-items", "ageing"]) await cli(command);
  for (const command of ["journal", "vat"]) await cli(command, "2024");
  expect(await cli("account", "BG-NORTH")).toMatchObject([{ balanceEur: "178.80" }]);
  at("2024-12-20T10:00:00Z");
  expect(await cli("remind")).toMatchObject({ letters: 1 });
  expect(await cli("show", "nordstrom")).toMatchObject({ kind: "party", id: "BG-NORTH" });
  await cli("outbox", "--party", "BG-NORTH", "--out", path("outbox"));
  expect(await readdir(path("outbox"))).toContain("invoices");
  await cli("export", FACTORY, "--from", "2024-10-01", "--to", "2024-10-02", "--out", path("factory.csv"));
  expect((await readFile(path("factory.csv"), "utf8")).trim().split("\n")).toHaveLength(1 + 96);
  expect(await cli("reread")).toMatchObject({ reread: 0, failed: 0 });
  await writeFile(path("fee.csv"), tariffs(FEE));
  await writeFile(path("contract.csv"), contracts({ payer: "SUP-ONE", metering_point: "" }));
  await cli("upload", path("fee.csv"), path("contract.csv"));
  const drafted = await cli("run", "billing", "2024-10");
  expect(await cli("approve", drafted.run, "--issuer", "GRID-A")).toMatchObject({ status: "cleared" });
  expect(await cli("serve")).toEqual({ url: PORTAL_URL });
  expect(await attempt("init", path("example"), "--template", "grid")).toMatchObject({ code: 2 });
  expect(await attempt("demo")).toMatchObject({ code: 2, json: { error: expect.stringContaining("only embedded") } });

  for (const command of ["backup", "restore"])
    expect(await attempt(command, path("market.zip"))).toMatchObject({ code: 2 });

  const program = new Command();
  defineProgram(program, async () => {});
  expect(used).toEqual(new Set(program.commands.map((command) => command.name())));
  const requests = calls.flatMap((call) => requestsOf(call, settings));
  const services = new Set(requests.map(({ action }) => action.split(":")[0]));
  expect(services).toEqual(new Set(["cloudformation", "dynamodb", "s3", "secretsmanager", "sqs", "states"]));
  expect(refused(statementsOf("cli"), requests)).toEqual([]);

  const refusal = async (stack: string) => (await gridsettle("status", "--stack", stack)).err;
  expect(await refusal("west")).toContain("The stack west cannot be read: Stack with id west does not exist");
  expect(await refusal("east-data")).toContain("Name the stack that holds the market's functions");
});
