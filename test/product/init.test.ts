import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { clearing } from "../../cli/init/clearing.ts";
import { community } from "../../cli/init/community.ts";
import { monthFor } from "../../cli/init/plan.ts";
import { commandLine } from "../../cli/text/shell.ts";

test.each([
  // Drafts for October 2024 are due on 25 November, and its first clearing clears on the 27th. Days are Vienna's.
  ["2024-11-01T12:00:00Z", "2024-09", "2024-09"],
  ["2024-11-24T22:59:59Z", "2024-09", "2024-09"],
  ["2024-11-24T23:00:00Z", "2024-10", "2024-09"],
  ["2024-11-26T23:00:00Z", "2024-10", "2024-10"],
  // Christmas moves the drafts to the 27th, and the clearing to the 30th.
  ["2024-12-26T12:00:00Z", "2024-10", "2024-10"],
  ["2024-12-27T12:00:00Z", "2024-11", "2024-10"],
  ["2025-01-01T12:00:00Z", "2024-11", "2024-11"],
])("at %s, a template bills %s or clears %s", (now, billed, cleared) => {
  expect([community, clearing].map((template) => monthFor(template, new Date(now)))).toEqual([billed, cleared]);
});

test.skipIf(process.platform === "win32")("a shell reads a printed command as it was meant", () => {
  const words = ["my files/input", "Jo's", 'a "b" it\'s', "$HOME", "`id`", "a\\b", "*", "~", "a;b", "#1", "Grünau"];
  const printed = execFileSync("sh", ["-c", `printf '%s\\n' ${commandLine(words)}`], { encoding: "utf8" });
  expect(printed.trimEnd().split("\n")).toEqual(words);
});
