import { defineConfig } from "vitest/config";

/** What `npm test` leaves to `.ci/run`: the slow tests, and those that need a browser, the npm registry or ../shared. */
const SEPARATE_PROJECTS = {
  faults: "test/faults/recovery.test.ts",
  stories: "test/stories/**/*.test.ts",
  histories: "test/histories/histories.test.ts",
  cdk: "test/cdk/deployment.test.ts",
  browser: "test/browser/**/*.test.ts",
  package: "test/package/**/*.test.ts",
  shared: "test/shared/**/*.test.ts",
};

export default defineConfig({
  test: {
    // The default would leave one of two cores idle.
    maxWorkers: "100%",
    // No test may depend on another's order. A run prints its seed; repeat it with --sequence.seed.
    sequence: { shuffle: { tests: true } },
    // A story is one test, and may share its cores.
    testTimeout: 300_000,
    hookTimeout: 120_000,
    env: {
      AWS_EC2_METADATA_DISABLED: "true",
      CDK_DISABLE_CLI_TELEMETRY: "true",
      POWERTOOLS_LOG_LEVEL: "SILENT",
    },
    coverage: {
      include: ["**/*.ts"],
      // The portal runs in a browser and the stacks in the CDK's own process, where nothing is measured.
      exclude: ["{test,bench,portal,cdk,cdk.out,dist}/**"],
      reporter: ["text-summary", "html"],
    },
    projects: [
      {
        extends: true,
        test: { name: "unit", include: ["test/**/*.test.ts"], exclude: Object.values(SEPARATE_PROJECTS) },
      },
      ...Object.entries(SEPARATE_PROJECTS).map(([name, files]) => ({
        extends: true as const,
        test: { name, include: [files] },
      })),
    ],
  },
});
