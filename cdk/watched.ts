import type { Duration } from "aws-cdk-lib";
import type { HttpApi } from "aws-cdk-lib/aws-apigatewayv2";
import { Metric } from "aws-cdk-lib/aws-cloudwatch";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { ILogGroup } from "aws-cdk-lib/aws-logs";
import type { IStateMachine } from "aws-cdk-lib/aws-stepfunctions";
import type { Metric as MetricName } from "../storage/platform/platform.ts";
import { type FunctionName, METRICS_NAMESPACE } from "../storage/platform/resources.ts";
import type { DataStack } from "./data-stack.ts";

/** What the alarms and the dashboard look at. */
export interface Watched {
  readonly market: string;
  readonly data: DataStack;
  readonly functions: Readonly<Record<FunctionName, IFunction>>;
  readonly machines: ReadonlyMap<string, IStateMachine>;
  readonly logs: ILogGroup;
  readonly api: HttpApi;
}

/** A metric that the functions write with `Log.count`. */
export function counted({ market }: Watched, metricName: MetricName, statistic: string, period: Duration): Metric {
  return new Metric({
    namespace: METRICS_NAMESPACE,
    dimensionsMap: { service: market },
    metricName,
    statistic,
    period,
  });
}
