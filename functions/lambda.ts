import middy from "@middy/core";
import type { Context } from "aws-lambda";
import type { Platform } from "../storage/platform/platform.ts";
import type { FunctionName } from "../storage/platform/resources.ts";

export type Handler<Result = unknown> = (event: unknown, context: Context) => Promise<Result>;

/** What each `handler.ts` exports as `handlerFor`. The embedded runtime calls it with its own platform. */
export type HandlerFactory<Result = unknown> = (platform: Platform) => Handler<Result>;

/** Makes a handler of a job. A failure is logged once, here, and goes on to the caller's retries. */
export function lambda<Result>(
  name: FunctionName,
  job: (platform: Platform, event: unknown) => Promise<Result>,
): HandlerFactory<Result> {
  return (platform) =>
    middy<unknown, Result>({ timeoutEarlyInMillis: 0 })
      .onError(({ error, event }) => {
        const { run, step } = (event ?? {}) as { run?: string; step?: string };
        platform.log.error("failed", { function: name, run, step, error: String(error) });
      })
      .handler((event) => job(platform, event)) as Handler<Result>;
}

/** The handler that Lambda calls. It connects on the first event, so that importing it needs no environment. */
export function onAws<Result>(handlerFor: HandlerFactory<Result>): Handler<Result> {
  let handler: Handler<Result> | undefined;
  return async (event, context) => {
    handler ??= handlerFor((await import("./aws.ts")).connectFromEnvironment(process.env));
    return handler(event, context);
  };
}
