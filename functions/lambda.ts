import middy, { type MiddlewareObj } from "@middy/core";
import type { Context } from "aws-lambda";
import type { z } from "zod";
import type { Platform } from "../storage/platform/platform.ts";
import type { FunctionName } from "../storage/platform/resources.ts";

export type Handler<Result = unknown> = (event: unknown, context: Context) => Promise<Result>;

/** What each `handler.ts` exports as `handlerFor`. The embedded runtime calls it with its own platform. */
export type HandlerFactory<Result = unknown> = (platform: Platform) => Handler<Result>;

/**
 * Makes a handler of a job, which gets only events that fit the schema. A failure that the function's own middleware
 * does not answer is logged once, here, and goes on to the caller's retries.
 */
export function lambda<Event, Result>(
  name: FunctionName,
  schema: z.ZodType<Event>,
  job: (platform: Platform, event: Event) => Promise<Result>,
  middlewareFor?: (platform: Platform) => MiddlewareObj<Event, Result>,
): HandlerFactory<Result> {
  return (platform) =>
    middy<Event, Result>({ timeoutEarlyInMillis: 0 })
      .before((request) => {
        request.event = schema.parse(request.event);
      })
      .onError(({ error, event }) => {
        const { run, step } = (event ?? {}) as { run?: string; step?: string };
        platform.log.error("failed", { function: name, run, step, error: String(error) });
      })
      .use(middlewareFor?.(platform) ?? [])
      .handler((event) => job(platform, event)) as Handler<Result>;
}

/** The handler that Lambda calls. It connects on the first event, so that importing it needs no environment. */
export function onAws<Result>(handlerFor: HandlerFactory<Result>): Handler<Result> {
  let handler: Handler<Result> | undefined;
  return async (event, context) => {
    handler ??= (await import("./aws.ts")).insideLambda(handlerFor, process.env);
    return handler(event, context);
  };
}
