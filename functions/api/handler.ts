import { lambda, onAws } from "../lambda.ts";
import { respond } from "./respond.ts";

export const handlerFor = lambda("api", respond);

export const handler = onAws(handlerFor);
