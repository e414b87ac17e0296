import { CfnOutput, Duration, Stack, TimeZone } from "aws-cdk-lib";
import { ManagedPolicy, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { SqsEventSource } from "aws-cdk-lib/aws-lambda-event-sources";
import { Schedule, ScheduleExpression, ScheduleTargetInput } from "aws-cdk-lib/aws-scheduler";
import { LambdaInvoke } from "aws-cdk-lib/aws-scheduler-targets";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { Construct } from "constructs";
import { SETTINGS_OUTPUT, type Settings } from "../storage/platform/resources.ts";
import { acknowledge } from "./acknowledge.ts";
import { Alarms } from "./alarms.ts";
import { Api } from "./api.ts";
import type { Configuration } from "./configuration.ts";
import { createDashboard } from "./dashboard.ts";
import type { DataStack } from "./data-stack.ts";
import { Functions } from "./functions.ts";
import { COMMAND_LINE_GRANT } from "./grants.ts";
import { Portal } from "./portal.ts";
import { arnPrefixOf, StateMachines } from "./state-machines.ts";
import { allow, type Resources, statementsOf, WILDCARDS_REASON } from "./statements.ts";

/** Early enough to publish within the day, and clear of the hour in which clocks change. */
const TICK_HOUR = "5";
/** Twice an hour, and once shortly before midnight, since daily values are owed by the end of the day. */
const PROMPT_MINUTES = "20,50";
/** A flood of files leaves the rest of the account's concurrency to the runs. */
const CONCURRENT_FILES = 64;

export class ComputeStack extends Stack {
  readonly alarmTopic: ITopic;

  constructor(scope: Construct, id: string, configuration: Configuration, data: DataStack) {
    const { name: market, env, shards, timeZone, alarmEmails, mailFrom } = configuration;
    super(scope, id, { env, stackName: market, description: `Gridsettle: what settles the market ${market}` });
    const { table, buckets, secretArns, users } = data;
    const settings: Settings = {
      table: table.tableName,
      buckets: {
        inbox: buckets.inbox.bucketName,
        reports: buckets.reports.bucketName,
        invoices: buckets.invoices.bucketName,
      },
      stateMachineArnPrefix: arnPrefixOf(this, "stateMachine"),
      ingestQueueUrl: data.ingestQueue.queueUrl,
      deadLetterQueueUrl: data.deadLetters.queueUrl,
      secrets: secretArns,
      shards,
      mailFrom,
    };
    const resources: Resources = {
      tableArn: table.tableArn,
      buckets,
      secretArns,
      stateMachineArnPrefix: settings.stateMachineArnPrefix,
      executionArnPrefix: arnPrefixOf(this, "execution"),
      mailFrom,
      sesArnPrefix: `arn:${this.partition}:ses:${this.region}:${this.account}:`,
    };
    const { byName: functions, logs } = new Functions(this, "Functions", { market, settings, resources });
    const { byName: machines } = new StateMachines(this, "StateMachines", functions);
    functions.ingest.addEventSource(
      new SqsEventSource(data.ingestQueue, {
        // A file may need most of the function's 15 minutes. In a batch it would time out the files beside it too.
        batchSize: 1,
        maxConcurrency: CONCURRENT_FILES,
        reportBatchItemFailures: true,
      }),
    );
    this.#tickDaily(functions.tick, timeZone);

    const api = new Api(this, "Api");
    const portal = new Portal(this, "Portal", { api, users, inbox: buckets.inbox, logs });
    api.route(functions.api, users.pool, portal.client);

    const watched = { market, data, functions, machines, logs, api: api.http };
    const alarms = new Alarms(this, "Alarms", watched, alarmEmails);
    createDashboard(this, watched, alarms.all);
    this.alarmTopic = alarms.topic;

    new CfnOutput(this, SETTINGS_OUTPUT, { value: this.toJsonString(settings) });
    new CfnOutput(this, "PortalUrl", { value: portal.url });
    new CfnOutput(this, "AlarmTopic", { value: alarms.topic.topicArn });
    new CfnOutput(this, "CommandLinePolicy", { value: this.#commandLinePolicy(data, resources).managedPolicyArn });
  }

  #tickDaily(tick: IFunction, zone: string): void {
    const ownAccount = { StringEquals: { "aws:SourceAccount": this.account } };
    const role = new Role(this, "DailyRole", {
      assumedBy: new ServicePrincipal("scheduler.amazonaws.com").withConditions(ownAccount),
    });
    acknowledge(role, { IAM5: "The wildcard stands for the versions of the one function that it calls." });
    new Schedule(this, "Daily", {
      description: "Starts and continues the runs that are due",
      schedule: ScheduleExpression.cron({ minute: "0", hour: TICK_HOUR, timeZone: TimeZone.of(zone) }),
      target: new LambdaInvoke(tick, {
        role,
        input: ScheduleTargetInput.fromObject({}),
        maxEventAge: Duration.hours(12),
      }),
    });
    new Schedule(this, "Prompt", {
      description: "Sends on what has arrived and cannot wait for the next morning",
      schedule: ScheduleExpression.cron({ minute: PROMPT_MINUTES, timeZone: TimeZone.of(zone) }),
      target: new LambdaInvoke(tick, {
        role,
        input: ScheduleTargetInput.fromObject({ isPrompt: true }),
        maxEventAge: Duration.minutes(30),
      }),
    });
  }

  #commandLinePolicy({ ingestQueue, deadLetters }: DataStack, resources: Resources): ManagedPolicy {
    const policy = new ManagedPolicy(this, "CommandLine", {
      description: `Acts as the market's operator with gridsettle --stack ${this.stackName}`,
      statements: [
        ...statementsOf(COMMAND_LINE_GRANT, resources),
        ...allow(["cloudformation:DescribeStacks"], [this.stackId]),
        ...allow(["sqs:GetQueueAttributes", "sqs:ReceiveMessage", "sqs:DeleteMessage"], [deadLetters.queueArn]),
        ...allow(["sqs:SendMessage"], [ingestQueue.queueArn]),
      ],
    });
    acknowledge(policy, { IAM5: WILDCARDS_REASON });
    return policy;
  }
}
