import { test } from "vitest";
import { seedsOf } from "../faults/dice.ts";
import { playHistory } from "./history.ts";

test.each(seedsOf(process.env.HISTORY_SEEDS ?? "24"))("the books are right after history %i", playHistory);
