import { Logger } from "@aws-lambda-powertools/logger";
import { Metrics, MetricUnit } from "@aws-lambda-powertools/metrics";
import { connect, type Log, type Platform } from "../storage/platform/platform.ts";
import { METRICS_NAMESPACE, SETTINGS_VARIABLE, type Settings } from "../storage/platform/resources.ts";

/** Inside Lambda. */
export function connectFromEnvironment(environment: NodeJS.ProcessEnv): Platform {
  const settings = environment[SETTINGS_VARIABLE];
  if (!settings) throw new Error(`${SETTINGS_VARIABLE} is not set`);
  return connectToAws(JSON.parse(settings), structuredLog());
}

/** With the credentials, region and endpoints that the SDK finds. */
export function connectToAws(settings: Settings, log: Log): Platform {
  return connect({
    settings,
    log,
    clock: () => new Date(),
    optionsFor: () => ({}),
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

/** The service name, which is the metrics' dimension, comes from `POWERTOOLS_SERVICE_NAME`. */
function structuredLog(): Log {
  const logger = new Logger();
  const metrics = new Metrics({ namespace: METRICS_NAMESPACE });
  return {
    info: (message, fields) => logger.info(message, { ...fields }),
    warn: (message, fields) => logger.warn(message, { ...fields }),
    error: (message, fields) => logger.error(message, { ...fields }),
    count: (metric, value) => void metrics.singleMetric().addMetric(metric, MetricUnit.Count, value),
  };
}
