import { once } from "node:events";
import { join } from "node:path";
import { MessageChannel, Worker } from "node:worker_threads";
import { expect, test } from "vitest";
import { FUNCTIONS, SETTINGS_VARIABLE } from "../../storage/platform/resources.ts";
import { newSigningKey } from "../invoicing/signing-key.ts";
import { testMarket } from "../support/market.ts";
import { OCTOBER, OCTOBER_FILES } from "../support/small-market.ts";
import { apiEvent } from "./api-event.ts";
import { refused, requestsOf } from "./iam.ts";
import { loopbackAccount } from "./loopback-account.ts";
import { assembly, compute, functionNamed, settings, statementsOf } from "./synthesis.ts";

const RUN = "first-clearing-2024-10";

/** A market in which every invocation goes to the function's bundle, each in a thread with its deployed environment. */
async function bundledMarket() {
  const workers = new Map<string, Worker>();
  const printed: string[] = [];
  const start = (name: string) => {
    const { Code, Handler, Environment } = functionNamed(name);
    const [file, exported] = Handler.split(".");
    const worker = new Worker(new URL("lambda-runtime.ts", import.meta.url), {
      workerData: { file: join(assembly, `asset.${Code.S3Key.replace(".zip", "")}`, `${file}.mjs`), exported },
      env: { ...Environment.Variables, ...account.environmentOf(name), [SETTINGS_VARIABLE]: account.settings },
      execArgv: [],
      stdout: true,
      stderr: true,
    });
    for (const stream of [worker.stdout, worker.stderr]) stream.on("data", (chunk) => printed.push(String(chunk)));
    workers.set(name, worker);
    return worker;
  };
  const invoke = async (name: string, event: unknown) => {
    const { port1, port2: reply } = new MessageChannel();
    (workers.get(name) ?? start(name)).postMessage({ event, at: market.platform.clock().getTime(), reply }, [reply]);
    const [{ json, error }] = await once(port1, "message");
    port1.close();
    if (error) throw Object.assign(new Error(), error);
    return JSON.parse(json);
  };
  const market = await testMarket(OCTOBER.dataArrives, { around: () => invoke });
  const account = await loopbackAccount(market.embedded);
  return {
    market,
    account,
    workers,
    logLines: () => printed.join("").trim().split("\n"),
    async [Symbol.asyncDispose]() {
      await market[Symbol.asyncDispose]();
      account[Symbol.dispose]();
      await Promise.all([...workers.values()].map((worker) => worker.terminate()));
    },
  };
}

test("the bundles take a month from dropped files to signed invoices", async () => {
  await using bundled = await bundledMarket();
  const { market, account } = bundled;
  const { invoke, rest } = market.embedded;
  const tick = (instant: string) => market.at(instant) && invoke("tick", {}).then(rest);
  const ask = async (operation: string, fields) => JSON.parse((await invoke("api", apiEvent(operation, fields))).body);

  await market.upload(OCTOBER_FILES);
  // A file that looks encrypted makes ingestion ask for a secret, which has no value yet.
  const noise = Uint8Array.from({ length: 4096 }, (_, index) => (index * 167) % 256);
  expect(await market.drop({ "archive.zip": noise })).toMatchObject([{ status: "rejected" }]);
  await tick(OCTOBER.calculation);
  const { parties } = await ask("GET /api/runs/{run}", { run: RUN });
  expect(Object.fromEntries(parties.map(({ party, billedEur }) => [party, billedEur]))).toMatchObject({
    "BG-NORTH": "149.00",
    "BG-SOUTH": "-298.00",
  });

  // A signing key that has been deleted must not lead to unsigned invoices.
  account.secrets.delete("signingKey");
  await tick(OCTOBER.clearing);
  expect((await ask("GET /api/runs/{run}", { run: RUN })).failure.error).toBe("ResourceNotFoundException");
  expect((await ask("GET /api/invoices", {})).items).toEqual([]);

  const { privateKeyPem, certificatePem } = newSigningKey();
  account.secrets.set("signingKey", `${privateKeyPem}${certificatePem}`);
  await tick(OCTOBER.clearing);
  const names = (await market.files(RUN, { party: "BG-NORTH" })).map(({ name }) => name);
  const invoice = (ending: string) =>
    market.report(
      RUN,
      names.find((name) => /invoices\//.test(name) && name.slice(name.indexOf(".")) === ending),
      { party: "BG-NORTH" },
    );
  expect(await invoice(".xml")).toMatch(/SignatureValue>.*<NetAmount>149\.00</s);
  expect(await invoice(".ubl.xml")).toContain('<cbc:TaxExclusiveAmount currencyID="EUR">149.00<');
  expect(await invoice(".pdf")).toMatch(/^%PDF-.*DejaVuSans-Bold/s);
  expect([...bundled.workers.keys()].sort()).toEqual(Object.keys(FUNCTIONS).sort());

  expect(new Set(account.secretCalls.map(({ caller }) => caller))).toEqual(new Set(["ingest", "invoice"]));
  for (const call of account.secretCalls)
    expect(refused(statementsOf(call.caller), requestsOf(call, settings))).toEqual([]);

  expect(bundled.logLines().find((line) => line.includes('"invoiced"'))).toContain('"function_request_id":"request-1"');
  // Every line is JSON, and the metric arrives under the name that its alarm watches.
  const entry = bundled
    .logLines()
    .map((line) => JSON.parse(line))
    .find((line) => "RunsOverdue" in line);
  const [{ Namespace, Dimensions }] = entry._aws.CloudWatchMetrics;
  expect(compute.one("CloudWatch::Alarm", "Alarmsrunsoverdue")).toMatchObject({
    Namespace,
    MetricName: "RunsOverdue",
    Dimensions: Dimensions.flat().map((Name) => ({ Name, Value: entry[Name] })),
  });
});
