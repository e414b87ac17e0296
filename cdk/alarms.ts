import { Duration, Stack } from "aws-cdk-lib";
import {
  Alarm,
  type AlarmProps,
  ComparisonOperator,
  type IMetric,
  MathExpression,
  Stats,
  TreatMissingData,
} from "aws-cdk-lib/aws-cloudwatch";
import { SnsAction } from "aws-cdk-lib/aws-cloudwatch-actions";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Topic } from "aws-cdk-lib/aws-sns";
import { EmailSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import { Construct } from "constructs";
import { EXPLANATION } from "../storage/platform/resources.ts";
import { counted, type Watched } from "./watched.ts";

const HOUR = Duration.hours(1);
/** A day has 25 hours when the clocks go back. */
const HOURS_WITHOUT_TICK = 26;
const LONGEST_QUEUEING = Duration.hours(3);

/** Each alarm's description is what its reader gets: what it means for the market, and what to do. */
export class Alarms extends Construct {
  readonly topic: Topic;
  readonly all: Alarm[] = [];

  constructor(scope: Construct, id: string, watched: Watched, emails: readonly string[]) {
    super(scope, id);
    this.topic = new Topic(this, "Topic", { enforceSSL: true });
    // The policy that enforces TLS replaces the default one, which let the account's alarms publish.
    this.topic.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal("cloudwatch.amazonaws.com")],
        actions: ["sns:Publish"],
        resources: [this.topic.topicArn],
        conditions: { StringEquals: { "aws:SourceAccount": Stack.of(this).account } },
      }),
    );
    for (const email of new Set(emails)) this.topic.addSubscription(new EmailSubscription(email));
    this.#watchFiles(watched);
    this.#watchRuns(watched);
  }

  #watchFiles(watched: Watched): void {
    const { market, data, logs } = watched;
    this.#alarm(
      "dead-letters",
      data.deadLetters.metricApproximateNumberOfMessagesVisible(),
      `A file could not be processed: it has no receipt and is not settled. Find the cause in ${logs.logGroupName}, ` +
        `then run "gridsettle replay --stack ${market}". A dead letter is gone 14 days after its file arrived.`,
    );
    this.#alarm(
      "files-waiting",
      data.ingestQueue.metricApproximateAgeOfOldestMessage(),
      `A file has waited hours for its receipt, and a run may start without it. Look for errors of ${market}-ingest ` +
        `in ${logs.logGroupName}, and for throttling on the dashboard ${market}.`,
      { threshold: LONGEST_QUEUEING.toSeconds() },
    );
    this.#alarm(
      "rejection-streak",
      counted(watched, "RejectionStreaks", Stats.SUM, HOUR),
      `A partner's files keep being rejected, so its data is missing. Run "gridsettle status --stack ${market}" ` +
        `to see whose, read why with "gridsettle receipt", and tell the partner.`,
    );
  }

  #watchRuns(watched: Watched): void {
    const { market, machines, functions, logs } = watched;
    for (const [name, machine] of machines) {
      const usingMetrics = { failed: machine.metricFailed(), timedOut: machine.metricTimedOut() };
      const remedy =
        name === EXPLANATION
          ? `Read the cause in ${logs.logGroupName}. If time ran out, run "gridsettle explain --stack ${market}", which has no limit.`
          : `Read the cause with "gridsettle status --stack ${market}" or in ${logs.logGroupName}, mend it, ` +
            `then run "gridsettle tick --stack ${market}", which goes on where it stopped.`;
      this.#alarm(
        `${name}-failed`,
        new MathExpression({ expression: "FILL(failed, 0) + FILL(timedOut, 0)", usingMetrics, label: name }),
        `An execution of ${market}-${name} failed. ${remedy}`,
      );
    }
    this.#alarm(
      "runs-overdue",
      counted(watched, "RunsOverdue", Stats.MAXIMUM, HOUR),
      `A run is past its date: blocked, failed or held by an objection. Run "gridsettle status --stack ${market}" ` +
        `to see what it waits for, then upload the data or resolve the objection.`,
      // It is counted once a day, and stands until the next count.
      { treatMissingData: TreatMissingData.IGNORE },
    );
    const catchUp = `then run "gridsettle tick --stack ${market}", which catches up.`;
    this.#alarm(
      "schedule-failed",
      functions.tick.metricErrors(),
      `The daily schedule failed, so runs that are due may not have started. Find the cause in ${logs.logGroupName}, ${catchUp}`,
    );
    this.#alarm(
      "schedule-missed",
      // Every tick counts the overdue runs, also when there are none.
      counted(watched, "RunsOverdue", Stats.SAMPLE_COUNT, HOUR),
      `The daily schedule has not run for over a day, so no run starts. Check that it is enabled in EventBridge Scheduler, ${catchUp}`,
      {
        comparisonOperator: ComparisonOperator.LESS_THAN_THRESHOLD,
        evaluationPeriods: HOURS_WITHOUT_TICK,
        treatMissingData: TreatMissingData.BREACHING,
      },
    );
  }

  /** By default it goes off as soon as the metric reaches 1. */
  #alarm(name: string, metric: IMetric, alarmDescription: string, props: Partial<AlarmProps> = {}): void {
    const alarm = new Alarm(this, name, {
      alarmName: `${Stack.of(this).stackName}-${name}`,
      alarmDescription,
      metric,
      threshold: 1,
      comparisonOperator: ComparisonOperator.GREATER_THAN_OR_EQUAL_TO_THRESHOLD,
      evaluationPeriods: 1,
      treatMissingData: TreatMissingData.NOT_BREACHING,
      ...props,
    });
    alarm.addAlarmAction(new SnsAction(this.topic));
    this.all.push(alarm);
  }
}
