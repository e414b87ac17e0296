import { expect, test } from "vitest";
import { portalFiles } from "../../portal/files.ts";

test("the portal serves every module that its pages import", () => {
  const files = portalFiles();
  const imported = Object.entries(files).flatMap(([path, { body }]) =>
    [...body.matchAll(/ from "(\.[^"]+)"/g)].map(([, to]) => new URL(to, `http://localhost/${path}`).pathname.slice(1)),
  );
  expect(imported).toContain("domain/numbers/chart-scale.js");
  expect(imported.filter((path) => !files[path]?.contentType.startsWith("text/javascript"))).toEqual([]);
});
