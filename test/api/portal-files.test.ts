import { expect, test } from "vitest";
import { portalFiles } from "../../portal/files.ts";

test("the portal has every file that its page names, and its script imports nothing", () => {
  const files = portalFiles();
  const named = [...files["index.html"].body.matchAll(/(?:href|src)="\/([^"]+)"/g)].map(([, path]) => path);
  expect(Object.keys(files).sort()).toEqual([...named, "index.html"].sort());
  expect(files["main.js"].contentType).toMatch(/^text\/javascript/);
  expect(files["main.js"].body).not.toMatch(/(?<!")\bimport\s*[({*"]/);
});
