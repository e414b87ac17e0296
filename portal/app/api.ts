import type { InputOf, Operation, OutputOf } from "../../functions/api/routes.ts";
import { bearerToken, hasSignIn, renewToken } from "./session.ts";
import { common } from "./words/common.ts";

export type { InputOf, Operation, OutputOf };
export type Me = OutputOf<"GET /api/me">;
/** One row of a list that the API gives. */
export type ItemOf<Chosen extends Operation> =
  OutputOf<Chosen> extends { items: readonly (infer Item)[] } ? Item : never;
export type Run = OutputOf<"GET /api/runs">["items"][number];
export type RunDetail = OutputOf<"GET /api/runs/{run}">;

const PAUSE_MS = { first: 200, longest: 3_000 };

export class SignedOut extends Error {
  override readonly name = "SignedOut";
}

/** Typed by the API's own schemas. Throws an error whose message can be shown. */
export async function call<Chosen extends Operation>(
  operation: Chosen,
  input: InputOf<Chosen>,
): Promise<OutputOf<Chosen>> {
  let response = await send(operation, input);
  if (response.status === 401 && (await renewToken())) response = await send(operation, input);
  if (response.status === 401 && hasSignIn()) throw new SignedOut(common.sessionEnded);
  const answer = await response.json().catch(() => undefined);
  if (response.ok && answer) return answer;
  throw new Error(answer?.error ?? common.badAnswer(response.status));
}

/** Asks, less and less often, until there is an answer. Undefined once the user has gone to another page. */
export async function poll<Answer>(
  ask: () => Promise<Answer | undefined>,
  { outlastsPage = false } = {},
): Promise<Answer | undefined> {
  const page = (): string | undefined => location.hash.split("?")[0];
  const askedOn = page();
  for (let pause = PAUSE_MS.first; ; pause = Math.min(pause * 1.5, PAUSE_MS.longest)) {
    await new Promise((resume) => setTimeout(resume, pause));
    if (!outlastsPage && page() !== askedOn) return undefined;
    const answer = await ask();
    if (answer !== undefined) return answer;
  }
}

export async function reach(url: string, request: RequestInit): Promise<Response> {
  try {
    return await fetch(url, request);
  } catch {
    throw new Error(common.unreachable);
  }
}

export function queryOf(fields: object): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined && value !== "");
  return given.length > 0 ? `?${new URLSearchParams(given)}` : "";
}

function send(operation: Operation, input: object): Promise<Response> {
  const [method, template] = operation.split(" ") as [string, string];
  const fields: Record<string, unknown> = { ...input };
  const path = template.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = encodeURIComponent(String(fields[name]));
    delete fields[name];
    return value;
  });
  const headers = { authorization: `Bearer ${bearerToken()}` };
  if (method === "GET") return reach(`${path}${queryOf(fields)}`, { headers });
  const body = JSON.stringify(fields);
  return reach(path, { method, body, headers: { ...headers, "content-type": "application/json" } });
}
