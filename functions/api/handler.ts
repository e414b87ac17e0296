import { lambda, onAws } from "../lambda.ts";
import { eventSchema, httpErrors, respond } from "./respond.ts";

export const handlerFor = lambda("api", eventSchema, respond, httpErrors);

export const handler = onAws(handlerFor);
