import { Logger } from "@aws-lambda-powertools/logger";
import { injectLambdaContext } from "@aws-lambda-powertools/logger/middleware";
import { Metrics, MetricUnit } from "@aws-lambda-powertools/metrics";
import { logMetrics } from "@aws-lambda-powertools/metrics/middleware";
import middy from "@middy/core";
import { sesMailer } from "../storage/platform/mailer.ts";
import { connect, type Log, type Platform } from "../storage/platform/platform.ts";
import { METRICS_NAMESPACE, SETTINGS_VARIABLE, type Settings } from "../storage/platform/resources.ts";
import type { Handler, HandlerFactory } from "./lambda.ts";

/**
 * Each line of the log names its invocation, and the metrics are published when that ends. The service name, which is
 * their dimension, comes from `POWERTOOLS_SERVICE_NAME`.
 */
export function insideLambda<Result>(
  handlerFor: HandlerFactory<Result>,
  environment: NodeJS.ProcessEnv,
): Handler<Result> {
  const settings = environment[SETTINGS_VARIABLE];
  if (!settings) throw new Error(`${SETTINGS_VARIABLE} is not set`);
  const logger = new Logger();
  // Most invocations count nothing, which is no cause for a warning.
  const metrics = new Metrics({ namespace: METRICS_NAMESPACE, logger: { ...console, warn: () => {} } });
  const platform = connectToAws(JSON.parse(settings), {
    info: (message, fields) => logger.info(message, { ...fields }),
    warn: (message, fields) => logger.warn(message, { ...fields }),
    error: (message, fields) => logger.error(message, { ...fields }),
    count: (metric, value) => void metrics.addMetric(metric, MetricUnit.Count, value),
  });
  return middy(handlerFor(platform), { timeoutEarlyInMillis: 0 }).use([
    injectLambdaContext(logger),
    logMetrics(metrics),
  ]);
}

/** With the credentials, region and endpoints that the SDK finds. */
export function connectToAws(settings: Settings, log: Log): Platform {
  return connect({
    settings,
    log,
    clock: () => new Date(),
    optionsFor: () => ({}),
    mailer: settings.mailFrom === undefined ? undefined : sesMailer(settings.mailFrom),
    secret: async (name) => {
      const id = settings.secrets[name];
      return id === undefined ? undefined : readSecret(id);
    },
  });
}

/** Not cached: a rotated key must work on the next file. Undefined if no value has been stored yet. */
async function readSecret(SecretId: string): Promise<string | undefined> {
  const { DescribeSecretCommand, GetSecretValueCommand, ResourceNotFoundException, SecretsManagerClient } =
    await import("@aws-sdk/client-secrets-manager");
  const client = new SecretsManagerClient();
  try {
    const { SecretString, SecretBinary } = await client.send(new GetSecretValueCommand({ SecretId }));
    return SecretString ?? new TextDecoder().decode(SecretBinary);
  } catch (error) {
    if (!(error instanceof ResourceNotFoundException)) throw error;
    // A secret that is gone gives the same error, and must not quietly turn signing off. For that one, this throws.
    await client.send(new DescribeSecretCommand({ SecretId }));
    return undefined;
  } finally {
    client.destroy();
  }
}
