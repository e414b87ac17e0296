import { expect, test } from "vitest";
import { MOST_JOBS_PER_PARTY } from "../../application/runs/await-explanation.ts";
import { apiEvent } from "../cdk/api-event.ts";
import { testMarket } from "../support/market.ts";
import { FACTORY, OCTOBER, OCTOBER_FILES } from "../support/small-market.ts";
import { step } from "../support/step.ts";

const RUN = "first-clearing-2024-10";
const AT = "2024-10-27T11:00:00Z";
const BILLING_FILES = {
  "tariffs.csv":
    "issuer,tariff,charge,description,kind,valid_from,price,vat_percent\nGRID-A,USE,use,Use,energy,2024-01-01,0.1,20\n",
  "contracts.csv": `issuer,contract,payer,metering_point,tariff,valid_from\nGRID-A,1,SUP-ONE,${FACTORY},USE,2024-10-01\n`,
};

test("an explanation that outlasts its request is worked out in the background", async () => {
  /** While it is set, the worker waits for values, as it would for those of a very large party. */
  let held: PromiseWithResolvers<void> | undefined;
  let isFailing = false;
  let started = 0;
  const observe = (caller: string) => (service, client) => {
    if (caller !== "calculate" || service !== "dynamodb") return;
    const holding = (next) => async (call) => {
      if (JSON.stringify(call.input).includes("series#")) await held?.promise;
      return next(call);
    };
    client.middlewareStack.add(holding, { step: "initialize" });
  };
  const around = (invoke) => (name, event) => {
    if (event.step !== "explain") return invoke(name, event);
    started++;
    return isFailing ? Promise.reject(new Error("out of memory")) : invoke(name, event);
  };
  await using market = await testMarket(OCTOBER.calculation, { observe, around });
  using _ = { [Symbol.dispose]: () => held?.resolve() };
  await market.upload(OCTOBER_FILES);
  await market.upload(BILLING_FILES);
  await market.run("first-clearing", "2024-10");
  const billing = (await market.run("billing", "2024-10")).run;
  const send = async (event) => {
    const { statusCode, headers, body } = await market.embedded.invoke("api", event);
    return { code: statusCode, headers, json: JSON.parse(body) };
  };
  const ask = (fields) => send(apiEvent("GET /api/runs/{run}/explanation", { run: RUN, party: "BG-NORTH", ...fields }));
  const follow = (location: string) => {
    const [rawPath, rawQueryString] = location.split("?");
    return send({ ...apiEvent("GET /"), rawPath, rawQueryString });
  };
  const release = async () => {
    held?.resolve();
    held = undefined;
    await market.embedded.rest();
  };
  const inCli = async (run: string, party: string, ...words: string[]) =>
    (await market.cli("explain", run, "--party", party, ...words, "--json")).json;

  await step("an ordinary one is answered at once, and so is a refusal", async () => {
    expect(await ask({})).toMatchObject({ code: 200, json: await inCli(RUN, "BG-NORTH") });
    expect(await ask({ party: "GRID-B" })).toMatchObject({
      code: 404,
      json: { error: expect.stringContaining("has no part") },
    });
    expect(await ask({ at: "2023-01-01T00:00:00Z" })).toMatchObject({
      code: 409,
      json: { error: expect.stringContaining("is outside") },
    });
  });

  await step("a long one says how far it is and how to come back, and is worked out once", async () => {
    held = Promise.withResolvers();
    started = 0;
    const [first, twin] = await Promise.all([ask({ at: AT, wait: 0 }), ask({ at: AT, wait: 0 })]);
    expect([first.code, twin.code]).toEqual([202, 202]);
    expect(first.headers).toMatchObject({ location: first.json.location, "retry-after": "1" });
    await expect
      .poll(async () => (await follow(first.json.location)).json, { timeout: 20_000 })
      .toMatchObject({
        status: "working",
        progress: [
          { stage: "masterData", done: 2, total: 2 },
          { stage: "values", done: 1, total: 2 },
        ],
      });
    await release();
    await market.cli("recalculate", RUN, "--reason", "A new version must not change the answer.");
    const { code, json } = await follow(first.json.location);
    expect([code, started]).toEqual([200, 1]);
    expect(json).toEqual(await inCli(RUN, "BG-NORTH", "--at", AT, "--version", "1"));
  });

  await step("so does that of a billing run's payer", async () => {
    held = Promise.withResolvers();
    const question = { run: billing, party: "SUP-ONE", wait: 0.2 };
    await expect
      .poll(async () => (await ask(question)).json.progress, { timeout: 20_000 })
      .toEqual([{ stage: "contracts", done: 0, total: 1 }]);
    const ofDraft = { run: billing, issuer: "GRID-A", payer: "SUP-ONE", contract: "1", wait: 0 };
    const { json: draft } = await send(apiEvent("GET /api/runs/{run}/bill/explanation", ofDraft));
    expect(draft.status).toBe("working");
    await release();
    const expected = await inCli(billing, "SUP-ONE");
    expect((await ask(question)).json).toEqual(expected);
    expect((await follow(draft.location)).json).toEqual({ contracts: expected.billing.contracts });
    for (const [payer, contract] of [
      ["SUP-TWO", "1"],
      ["SUP-ONE", "2"],
    ]) {
      const { json } = await send(
        apiEvent("GET /api/runs/{run}/bill/explanation", { ...ofDraft, payer, contract, wait: 20 }),
      );
      expect(json).toEqual({ error: `The bill has no contract ${contract}.` });
    }
  });

  await step("one party's questions take only a few workers, and hold up no other party", async () => {
    held = Promise.withResolvers();
    const statuses = [];
    for (let limit = 1; limit <= MOST_JOBS_PER_PARTY + 1; limit++)
      statuses.push((await ask({ at: AT, limit, wait: 0 })).json.status);
    expect(statuses).toEqual([...Array(MOST_JOBS_PER_PARTY).fill("working"), "waiting"]);
    expect((await ask({ party: "BG-SOUTH" })).code).toBe(200);
    await release();
    expect((await ask({ at: AT, limit: MOST_JOBS_PER_PARTY + 1 })).code).toBe(200);
  });

  await step("a failure is told once, and the next request tries anew", async () => {
    isFailing = true;
    expect((await ask({ limit: 77 })).code).toBe(500);
    expect(JSON.stringify(market.logged)).toContain("out of memory");
    isFailing = false;
    expect((await ask({ limit: 77 })).code).toBe(200);
  });
});
