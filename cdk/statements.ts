import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { BUCKETS, type BucketName, type SecretName } from "../storage/platform/resources.ts";
import { type Grant, MAILING } from "./grants.ts";

export const WILDCARDS_REASON =
  "Every action is named. A wildcard stands for the objects of a folder, for executions, or for what SES needs to send from one address.";

export interface Resources {
  readonly tableArn: string;
  readonly buckets: Readonly<Record<BucketName, IBucket>>;
  readonly secretArns: Readonly<Record<SecretName, string>>;
  /** Each is followed by a machine's name. */
  readonly stateMachineArnPrefix: string;
  readonly executionArnPrefix: string;
  readonly sesArnPrefix: string;
  readonly mailFrom: string | undefined;
}

/** A grant in IAM's terms. */
export function statementsOf(grant: Grant, resources: Resources): PolicyStatement[] {
  const { starts = [], follows = [], secrets = [] } = grant;
  const writes = [...(grant.writes ?? []), ...(grant.mails ? MAILING : [])];
  const table = [resources.tableArn];
  const ownPartitions = { "ForAllValues:StringLike": { "dynamodb:LeadingKeys": writes } };
  return [
    ...allow(["dynamodb:GetItem", "dynamodb:BatchGetItem", "dynamodb:Query"], table),
    ...allow(["dynamodb:PutItem", "dynamodb:BatchWriteItem"], writes.length > 0 ? table : [], ownPartitions),
    ...BUCKETS.flatMap((name) => bucketStatements(resources.buckets[name], grant[name])),
    ...allow(
      ["states:StartExecution"],
      starts.map((name) => `${resources.stateMachineArnPrefix}${name}`),
    ),
    ...allow(
      ["states:DescribeExecution"],
      follows.map((name) => `${resources.executionArnPrefix}${name}:*`),
    ),
    ...allow(
      ["secretsmanager:GetSecretValue", "secretsmanager:DescribeSecret"],
      secrets.map((name) => resources.secretArns[name]),
    ),
    ...(grant.mails ? mailStatements(resources) : []),
  ];
}

/**
 * The sender's address is the limit. The resources cannot be: SES checks whichever identity verifies the address, that
 * identity's configuration set, and in its sandbox the recipient's identity too. A raw message needs both actions.
 */
function mailStatements({ mailFrom, sesArnPrefix }: Resources): PolicyStatement[] {
  if (mailFrom === undefined) return [];
  const resources = [`${sesArnPrefix}identity/*`, `${sesArnPrefix}configuration-set/*`];
  return allow(["ses:SendEmail", "ses:SendRawEmail"], resources, { StringEquals: { "ses:FromAddress": mailFrom } });
}

function bucketStatements(
  bucket: IBucket,
  { get = [], getVersion = [], put = [] }: Grant[BucketName] = {},
): PolicyStatement[] {
  const within = (folders: readonly string[]): string[] => folders.map((folder) => bucket.arnForObjects(`${folder}*`));
  return [
    ...allow(["s3:GetObject"], within(get)),
    ...allow(["s3:GetObjectVersion"], within(getVersion)),
    // To a reader who may not list, S3 reports a missing object as forbidden.
    ...allow(["s3:ListBucket"], get.length > 0 ? [bucket.bucketArn] : []),
    ...allow(["s3:PutObject", "s3:AbortMultipartUpload"], within(put)),
  ];
}

/** No statement if there are no resources. */
export function allow(actions: string[], resources: string[], conditions?: Record<string, unknown>): PolicyStatement[] {
  return resources.length > 0 ? [new PolicyStatement({ actions, resources, conditions })] : [];
}
