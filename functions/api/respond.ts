import type { MiddlewareObj } from "@middy/core";
import { z } from "zod";
import { NotFound, Refusal } from "../../domain/refusal.ts";
import type { Platform } from "../../storage/platform/platform.ts";
import { authorise, userOf } from "./access.ts";
import { HttpError } from "./http-error.ts";
import { ComeBack, type Route } from "./route.ts";
import { type Operation, ROUTES } from "./routes.ts";

/** What is used of an HTTP API's event, payload format 2.0. */
export const eventSchema = z.object({
  /** Already decoded, which is why ids of a partner's choosing are never part of a path. */
  rawPath: z.string(),
  rawQueryString: z.string().default(""),
  body: z.string().nullish(),
  isBase64Encoded: z.boolean().default(false),
  requestContext: z.object({
    requestId: z.string(),
    http: z.object({ method: z.string() }),
    authorizer: z.object({ jwt: z.object({ claims: z.record(z.string(), z.unknown()) }).optional() }).optional(),
  }),
});

export type ApiEvent = z.input<typeof eventSchema>;
type Request = z.output<typeof eventSchema>;

export interface ApiResponse {
  readonly statusCode: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string;
}

const PATHS = (Object.keys(ROUTES) as Operation[]).map((operation) => {
  const [method, path] = operation.split(" ") as [string, string];
  const pattern = path.replaceAll(".", "\\.").replace(/\{(\w+)\}/g, "(?<$1>[^/]+)");
  return { operation, method, pattern: new RegExp(`^${pattern}$`) };
});

/** Answers whatever `respond` throws. */
export function httpErrors({ log }: Platform): MiddlewareObj<Request, ApiResponse> {
  return {
    onError({ error, event }) {
      if (error instanceof HttpError) return jsonResponse(error.status, { error: error.message });
      if (error instanceof Refusal)
        return jsonResponse(error instanceof NotFound ? 404 : 409, { error: error.message });
      // The cause may quote any party's data, so only the log has it.
      const requestId = event.requestContext?.requestId;
      log.error("failed", { function: "api", requestId, path: event.rawPath, error: String(error) });
      return jsonResponse(500, { error: `The request failed. The log has the cause under ${requestId}.` });
    },
  };
}

export function jsonResponse(statusCode: number, value: unknown): ApiResponse {
  const headers = { "content-type": "application/json", "cache-control": "no-store" };
  return { statusCode, headers, body: JSON.stringify(value) };
}

export async function respond(platform: Platform, request: Request): Promise<ApiResponse> {
  const { http, authorizer } = request.requestContext;
  const user = userOf(authorizer?.jwt?.claims);
  const { operation, inPath } = operationAt(http.method, request.rawPath);
  const route: Route = ROUTES[operation];
  const given = http.method === "GET" ? queryFields(request) : bodyFields(request);
  const input = route.input.safeParse(authorise(user, operation, { ...given, ...inPath }));
  if (!input.success) throw new HttpError(400, input.error.issues.map(describeIssue).join(" "));
  const answer = await route.answer({ platform, user }, input.data);
  return answer instanceof ComeBack ? accepted(route, answer) : jsonResponse(200, route.output.parse(answer));
}

function accepted({ unfinished }: Route, { location, retryAfterSeconds, state }: ComeBack): ApiResponse {
  const response = jsonResponse(202, unfinished?.parse({ ...state, location, retryAfterSeconds }));
  return { ...response, headers: { ...response.headers, location, "retry-after": String(retryAfterSeconds) } };
}

function operationAt(method: string, path: string): { operation: Operation; inPath?: Record<string, string> } {
  const atPath = PATHS.filter(({ pattern }) => pattern.test(path));
  const found = atPath.find((one) => one.method === method);
  if (found) return { operation: found.operation, inPath: found.pattern.exec(path)?.groups };
  if (atPath.length === 0) throw new HttpError(404, `There is no route ${path}. /api/openapi.json lists them.`);
  throw new HttpError(405, `${path} takes ${atPath.map((one) => one.method).join(" or ")}.`);
}

function queryFields({ rawQueryString }: Request): object {
  const query = new URLSearchParams(rawQueryString);
  const repeated = [...query.keys()].find((name) => query.getAll(name).length > 1);
  if (repeated !== undefined) throw new HttpError(400, `${repeated}: Given more than once.`);
  return Object.fromEntries(query);
}

function bodyFields({ body, isBase64Encoded, rawQueryString }: Request): object {
  if (rawQueryString) throw new HttpError(400, "A POST takes its fields in the body, not in the query.");
  try {
    const text = Buffer.from(body ?? "", isBase64Encoded ? "base64" : "utf8").toString();
    return z.record(z.string(), z.unknown()).parse(JSON.parse(text));
  } catch {
    throw new HttpError(400, "The body must be a JSON object.");
  }
}

function describeIssue({ path, message }: z.core.$ZodIssue): string {
  return path.length > 0 ? `${path.join(".")}: ${message}.` : `${message}.`;
}
