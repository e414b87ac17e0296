import { CfnOutput, Duration, RemovalPolicy, Stack } from "aws-cdk-lib";
import { AttributeType, BillingMode, Table, TableEncryption } from "aws-cdk-lib/aws-dynamodb";
import { PolicyStatement, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { Bucket, CfnBucket } from "aws-cdk-lib/aws-s3";
import { CfnSecret } from "aws-cdk-lib/aws-secretsmanager";
import { Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import type { Construct } from "constructs";
import {
  type BucketName,
  FOLDERS,
  FUNCTIONS,
  INGEST_QUEUE,
  type SecretName,
  TABLE_KEYS,
} from "../storage/platform/resources.ts";
import { acknowledge } from "./acknowledge.ts";
import { createBuckets } from "./buckets.ts";
import type { Configuration } from "./configuration.ts";
import { Partners } from "./partners.ts";
import { Users } from "./users.ts";

/** Lambda's advice, which leaves room for invocations that are throttled. */
const VISIBILITY_PER_TIMEOUT = 6;

/** Partners can deliver while the compute stack is being replaced: their files wait in the queue. */
export class DataStack extends Stack {
  readonly table: Table;
  readonly buckets: Readonly<Record<BucketName, Bucket>>;
  readonly ingestQueue: Queue;
  readonly deadLetters: Queue;
  readonly secretArns: Readonly<Record<SecretName, string>>;
  readonly users: Users;

  constructor(scope: Construct, id: string, configuration: Configuration) {
    const { name, env, invoiceLock, partners, warmReadUnits } = configuration;
    super(scope, id, { env, stackName: `${name}-data`, description: `Gridsettle: the data of the market ${name}` });
    this.table = new Table(this, "Table", {
      partitionKey: { name: TABLE_KEYS.partition, type: AttributeType.STRING },
      sortKey: { name: TABLE_KEYS.sort, type: AttributeType.STRING },
      billingMode: BillingMode.PAY_PER_REQUEST,
      warmThroughput: warmReadUnits === undefined ? undefined : { readUnitsPerSecond: warmReadUnits },
      encryption: TableEncryption.AWS_MANAGED,
      pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
      deletionProtection: true,
      removalPolicy: RemovalPolicy.RETAIN,
    });
    this.buckets = createBuckets(this, invoiceLock);
    const queue = {
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
      retentionPeriod: Duration.days(14),
      removalPolicy: RemovalPolicy.RETAIN,
    };
    this.deadLetters = new Queue(this, "DeadLetters", queue);
    this.ingestQueue = new Queue(this, "IngestQueue", {
      ...queue,
      visibilityTimeout: Duration.seconds(VISIBILITY_PER_TIMEOUT * FUNCTIONS.ingest.timeoutSeconds),
      deadLetterQueue: { queue: this.deadLetters, maxReceiveCount: INGEST_QUEUE.attempts },
    });
    this.#announceArrivals();
    this.secretArns = {
      archiveKeys: this.#secret("ArchiveKeys", "The keys of encrypted R15 archives, as JSON"),
      signingKey: this.#secret("SigningKey", "The private key and certificate that sign invoices, as PEM"),
    };
    this.users = new Users(this, "Users", name);
    new Partners(this, "Partners", { market: name, partners, buckets: this.buckets });
    new CfnOutput(this, "InboxBucket", { value: this.buckets.inbox.bucketName });
    new CfnOutput(this, "ReportsBucket", { value: this.buckets.reports.bucketName });
    new CfnOutput(this, "UserPoolId", { value: this.users.pool.userPoolId });
  }

  /** In the bucket's own resource. `addEventNotification` would bring a function that may change any bucket's. */
  #announceArrivals(): void {
    const { policyDependable } = this.ingestQueue.addToResourcePolicy(
      new PolicyStatement({
        principals: [new ServicePrincipal("s3.amazonaws.com")],
        actions: ["sqs:SendMessage"],
        resources: [this.ingestQueue.queueArn],
        // S3 tries the queue while it creates the bucket, so the policy cannot wait for the bucket's name.
        conditions: { StringEquals: { "aws:SourceAccount": this.account } },
      }),
    );
    const inbox = this.buckets.inbox.node.defaultChild as CfnBucket;
    if (policyDependable) inbox.node.addDependency(policyDependable);
    const filter = { s3Key: { rules: [{ name: "prefix", value: FOLDERS.inbox }] } };
    inbox.notificationConfiguration = {
      queueConfigurations: [{ event: "s3:ObjectCreated:*", queue: this.ingestQueue.queueArn, filter }],
    };
  }

  /** It has no value until the operator stores one, so no deployment can overwrite a key. Returns its ARN. */
  #secret(id: string, description: string): string {
    const secret = new CfnSecret(this, id, { description });
    secret.applyRemovalPolicy(RemovalPolicy.RETAIN);
    acknowledge(secret, {
      SMG4: "A grid operator or a certificate authority issues this key, so AWS cannot rotate it.",
    });
    new CfnOutput(this, `${id}Secret`, { value: secret.ref });
    return secret.ref;
  }
}
