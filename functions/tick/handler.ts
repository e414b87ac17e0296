import { z } from "zod";
import { tick } from "../../application/schedule/tick.ts";
import { lambda, onAws } from "../lambda.ts";

export const handlerFor = lambda("tick", z.unknown(), tick);

export const handler = onAws(handlerFor);
