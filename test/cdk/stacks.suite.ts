import { describe, expect, test } from "vitest";
import { DEFINITIONS, STATE_MACHINES } from "../../statemachines/definitions.ts";
import { FUNCTIONS, SETTINGS_VARIABLE } from "../../storage/platform/resources.ts";
import { allows } from "./iam.ts";
import { compute, data, functionNamed, readAssembly, settings, statementsOfRole } from "./synthesis.ts";

const KEPT = { DeletionPolicy: "Retain", UpdateReplacePolicy: "Retain" };
const bucketNamed = (name: string) => data.one("S3::Bucket", settings.buckets[name]);

describe("the data stack", () => {
  test("keeps the logical ids whose change would replace the market's data with nothing", () => {
    const ids = ["DynamoDB::Table", "S3::Bucket", "SQS::Queue", "SecretsManager::Secret", "Cognito::UserPool"].flatMap(
      (type) => data.all(type).map(({ id }) => id),
    );
    expect(ids).toEqual([
      "TableCD117FA1",
      "AccessLogs8B620ECA",
      "InboxA8E05DC3",
      "Reports65402A0A",
      "InvoicesF0222E8D",
      "DeadLettersBBF8BAAB",
      "IngestQueue2280FF4E",
      "ArchiveKeys",
      "SigningKey",
      "UsersPoolBFC35D3B",
    ]);
    for (const id of ids) expect(data.resources.find((resource) => resource.id === id)).toMatchObject(KEPT);
    expect(data.all("Lambda::Function")).toEqual([]);
  });

  test("has a table that can be restored to any moment", () => {
    expect(data.one("DynamoDB::Table")).toMatchObject({
      id: settings.table,
      KeySchema: [
        { AttributeName: "pk", KeyType: "HASH" },
        { AttributeName: "sk", KeyType: "RANGE" },
      ],
      PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true },
      DeletionProtectionEnabled: true,
      WarmThroughput: { ReadUnitsPerSecond: 40_000 },
    });
  });

  test("has only versioned, encrypted, private buckets that refuse plain HTTP", () => {
    for (const stack of [data, compute]) {
      for (const bucket of stack.all("S3::Bucket")) {
        expect(bucket.VersioningConfiguration).toEqual({ Status: "Enabled" });
        expect(bucket.BucketEncryption.ServerSideEncryptionConfiguration).toHaveLength(1);
        expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
        const { PolicyDocument } = stack.all("S3::BucketPolicy").find(({ Bucket }) => Bucket === bucket.id);
        const plainHttp = { Bool: { "aws:SecureTransport": "false" } };
        expect(PolicyDocument.Statement[0]).toMatchObject({ Effect: "Deny", Action: "s3:*", Condition: plainHttp });
      }
    }
  });

  test("lets nothing of the market expire but work/, with its old versions", () => {
    const expiring = (name: string) =>
      bucketNamed(name).LifecycleConfiguration.Rules.filter((rule) => /Expiration/.test(Object.keys(rule).join()));
    expect([...expiring("inbox"), ...expiring("invoices")]).toEqual([]);
    expect(expiring("reports")).toMatchObject([
      { Prefix: "work/", ExpirationInDays: 7, NoncurrentVersionExpiration: { NoncurrentDays: 1 } },
    ]);
  });

  test("moves old originals and reports only to storage that is read without a restore", () => {
    const moves = (name: string) =>
      bucketNamed(name).LifecycleConfiguration.Rules.flatMap((rule) => rule.Transitions ?? []);
    expect(["inbox", "reports", "invoices"].map(moves)).toEqual([
      [{ StorageClass: "GLACIER_IR", TransitionInDays: 30 }],
      [{ StorageClass: "GLACIER_IR", TransitionInDays: 90 }],
      [],
    ]);
  });

  test("locks invoices for ten years", () => {
    const { Rule } = bucketNamed("invoices").ObjectLockConfiguration;
    expect(Rule.DefaultRetention).toEqual({ Mode: "GOVERNANCE", Days: 3653 });
  });

  test("gives the secrets no value that a deployment could write over a key", () => {
    for (const secret of data.all("SecretsManager::Secret"))
      expect(Object.keys(secret.Properties)).toEqual(["Description"]);
  });
});

describe("a partner's role", () => {
  const roleOf = (id: string) => data.all("IAM::Role").find(({ RoleName }) => RoleName === `east-partner-${id}`);
  const may = (action: string, bucket: string, key: string) => {
    const statements = roleOf("GRID-A").Policies.flatMap(({ PolicyDocument }) => PolicyDocument.Statement);
    const arn = `arn:aws:s3:::${settings.buckets[bucket]}`;
    const place =
      action === "ListBucket" ? { resource: arn, context: { "s3:prefix": [key] } } : { resource: `${arn}/${key}` };
    return allows(statements, { action: `s3:${action}`, ...place });
  };

  test.each([
    ["PutObject", "inbox", "inbox/GRID-A/2024/energy.csv", true],
    ["GetObject", "reports", "receipts/GRID-A/2024/energy.csv.json", true],
    ["GetObject", "reports", "outbox/GRID-A/invoices/GS-2024-000001.pdf", true],
    ["ListBucket", "reports", "outbox/GRID-A/", true],
    ["PutObject", "inbox", "inbox/GRID-AB/energy.csv", false],
    ["PutObject", "inbox", "inbox/operator/parties.csv", false],
    ["DeleteObject", "inbox", "inbox/GRID-A/energy.csv", false],
    ["PutObject", "reports", "receipts/GRID-A/energy.csv.json", false],
    ["GetObject", "reports", "outbox/GRID-AB/series.csv", false],
    ["GetObject", "reports", "runs/first-clearing-2024-10/pins.json", false],
    ["ListBucket", "reports", "outbox/GRID-A", false],
    ["ListBucket", "inbox", "", false],
    ["GetObject", "invoices", "GRID-A/invoices/GS-2024-000001.pdf", false],
  ])("%s in %s, %j: %s", (action, bucket, key, isAllowed) => {
    expect(may(action, bucket, key)).toBe(isAllowed);
  });

  test("trusts only those it was configured for", () => {
    const trusted = (id: string) => roleOf(id).AssumeRolePolicyDocument.Statement;
    expect(trusted("GRID-A")).toMatchObject([{ Principal: { AWS: "arn:aws:iam::111122223333:role/export" } }]);
    expect(trusted("GRID-AB")).toMatchObject([
      {
        Principal: { Service: "transfer.amazonaws.com" },
        Condition: { ArnLike: { "aws:SourceArn": expect.stringMatching(/:user\/\*\/GRID-AB$/) } },
      },
    ]);
  });

  test("comes with an SFTP user, who sees three folders, only if it has a key", () => {
    const { UserName, Role, HomeDirectoryMappings } = data.one("Transfer::User");
    expect([UserName, Role]).toEqual(["GRID-AB", `${roleOf("GRID-AB").id}.Arn`]);
    expect(HomeDirectoryMappings).toMatchObject([
      { Entry: "/inbox", Target: `/${settings.buckets.inbox}/inbox/GRID-AB` },
      { Entry: "/receipts", Target: `/${settings.buckets.reports}/receipts/GRID-AB` },
      { Entry: "/outbox", Target: `/${settings.buckets.reports}/outbox/GRID-AB` },
    ]);
  });
});

describe("the compute stack", () => {
  test.each(Object.entries(FUNCTIONS))("has the function %s as it is declared", (name, declared) => {
    const deployed = functionNamed(name);
    expect(deployed).toMatchObject({
      Runtime: "nodejs24.x",
      MemorySize: declared.memoryMb,
      Timeout: declared.timeoutSeconds,
    });
    expect(deployed.EphemeralStorage?.Size).toBe(declared.diskMb);
    expect(JSON.parse(deployed.Environment.Variables[SETTINGS_VARIABLE])).toEqual({ ...settings, shards: 256 });
  });

  test("hands each dropped file to an invocation of its own, and keeps those that fail", () => {
    const [queue, deadLetters] = [data.one("SQS::Queue", "Ingest"), data.one("SQS::Queue", "Dead")];
    const [{ Queue, Filter }] = bucketNamed("inbox").NotificationConfiguration.QueueConfigurations;
    expect([Queue.split(":").at(-1), Filter.S3Key.Rules]).toEqual([queue.id, [{ Name: "prefix", Value: "inbox/" }]]);
    expect(bucketNamed("inbox").DependsOn).toEqual([data.one("SQS::QueuePolicy", "Ingest").id]);
    expect(compute.one("Lambda::EventSourceMapping")).toMatchObject({
      EventSourceArn: Queue,
      FunctionName: functionNamed("ingest").id,
      BatchSize: 1,
      FunctionResponseTypes: ["ReportBatchItemFailures"],
    });
    expect(queue.VisibilityTimeout).toBe(6 * 900);
    expect(queue.RedrivePolicy).toEqual({
      deadLetterTargetArn: expect.stringContaining(deadLetters.id),
      maxReceiveCount: 5,
    });
  });

  test.each(STATE_MACHINES)("has the machine %s under the ARN that the functions use, and lets it fan out", (name) => {
    const machine = compute.all("StepFunctions::StateMachine").find((one) => one.StateMachineName === `east-${name}`);
    const arn = `${settings.stateMachineArnPrefix}${name}`;
    expect(arn).toBe(`arn:aws:states:eu-central-1:999988887777:stateMachine:${machine.StateMachineName}`);
    const called = new Set<string>();
    const definition = DEFINITIONS[name]((one) => {
      called.add(one);
      return `${functionNamed(one).id}.Arn`;
    });
    expect(JSON.parse(machine.DefinitionString)).toEqual(definition);
    const may = (action: string, resource: string) => allows(statementsOfRole(machine.RoleArn), { action, resource });
    const invocable = Object.keys(FUNCTIONS).filter((one) =>
      may("lambda:InvokeFunction", `${functionNamed(one).id}.Arn`),
    );
    expect(new Set(invocable)).toEqual(called);
    const child = `${arn.replace("stateMachine", "execution")}/label:id`;
    expect([
      may("states:StartExecution", arn),
      may("states:DescribeExecution", child),
      may("states:StopExecution", child),
    ]).toEqual([true, true, true]);
  });

  test("sends on new values between the ticks", () => {
    const { ScheduleExpression, Target } = compute.one("Scheduler::Schedule", "Prompt");
    expect([ScheduleExpression, JSON.parse(Target.Input)]).toEqual(["cron(20,50 * * * ? *)", { isPrompt: true }]);
  });

  test("ticks daily in the market's time zone", () => {
    const schedule = compute.one("Scheduler::Schedule", "Daily");
    const resource = `${functionNamed("tick").id}.Arn`;
    expect(schedule).toMatchObject({
      ScheduleExpression: "cron(0 5 * * ? *)",
      ScheduleExpressionTimezone: "Europe/Brussels",
      Target: { Arn: resource },
    });
    expect(allows(statementsOfRole(schedule.Target.RoleArn), { action: "lambda:InvokeFunction", resource })).toBe(true);
  });

  test("sends every alarm to a topic that takes it, and says what to do", () => {
    const [alarms, topic] = [compute.all("CloudWatch::Alarm"), compute.one("SNS::Topic")];
    const failures = STATE_MACHINES.map((name) => `${name}-failed`);
    const names = [
      "dead-letters",
      "files-waiting",
      "rejection-streak",
      ...failures,
      "runs-overdue",
      "schedule-failed",
      "schedule-missed",
    ];
    expect(alarms.map(({ AlarmName }) => AlarmName)).toEqual(names.map((name) => `east-${name}`));
    for (const alarm of alarms) {
      expect(alarm.AlarmActions).toEqual([topic.id]);
      expect(alarm.AlarmDescription).toMatch(/"gridsettle \w+ --stack east"|Look for/);
      expect(compute.one("CloudWatch::Dashboard").DashboardBody).toContain(`${alarm.id}.Arn`);
    }
    expect(compute.one("SNS::TopicPolicy").PolicyDocument.Statement).toContainEqual(
      expect.objectContaining({ Effect: "Allow", Principal: { Service: "cloudwatch.amazonaws.com" } }),
    );
    expect(compute.one("SNS::Subscription").Endpoint).toBe("desk@example.com");
    expect(alarms.at(-1)).toMatchObject({ ComparisonOperator: "LessThanThreshold", TreatMissingData: "breaching" });
  });
});

test("cdk-nag and CloudFormation's own rules find nothing", async () => {
  const { pluginReports } = await readAssembly("validation-report.json");
  expect(pluginReports.flatMap(({ violations }) => violations)).toEqual([]);
});
