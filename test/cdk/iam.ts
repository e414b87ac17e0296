import { ACCOUNT, REGION, stackArnOf } from "./template.ts";

/* What IAM would be asked for an SDK call, and what it would answer. Whatever this does not know, it throws on. */

export interface Request {
  action: string;
  resource: string;
  context?: Record<string, string[]>;
}

const listOf = (value) => [value].flat();

function matches(patterns, text: string): boolean {
  const expressionOf = (pattern: string) =>
    pattern
      .replace(/[^\w*?]/g, "\\$&")
      .replaceAll("*", ".*")
      .replaceAll("?", ".");
  return listOf(patterns).some((pattern) => new RegExp(`^${expressionOf(pattern)}$`, "s").test(text));
}

const OPERATORS = {
  StringEquals: (wanted, values) => values.length === 1 && listOf(wanted).includes(values[0]),
  StringLike: (patterns, values) => values.length === 1 && matches(patterns, values[0]),
  "ForAllValues:StringLike": (patterns, values) => values.every((value) => matches(patterns, value)),
};

export function allows(statements, { action, resource, context = {} }: Request): boolean {
  return statements.some(({ Effect, Action, Resource, Condition = {} }) => {
    if (Effect !== "Allow" || !Action || !Resource) throw new Error("only plain Allow statements are understood");
    const holds = ([operator, keys]) =>
      Object.entries(keys).every(([key, patterns]) => OPERATORS[operator](patterns, context[key] ?? []));
    return matches(Action, action) && matches(Resource, resource) && Object.entries(Condition).every(holds);
  });
}

export interface Call {
  /** Such as `GetObjectCommand`. */
  command: string;
  input;
  error?: Error;
}

/** The call was made against the embedded services. Its requests name the deployed resources in `settings`. */
export function requestsOf({ command, input, error }: Call, settings): Request[] {
  const name = command.replace(/Command$/, "");
  const bucket = `arn:aws:s3:::${settings.buckets[input.Bucket]}`;
  const onObject = (action: string) => ({ action: `s3:${action}`, resource: `${bucket}/${input.Key}` });
  const onTable = (keys: string[] = []) => ({
    action: `dynamodb:${name}`,
    resource: `arn:aws:dynamodb:${REGION}:${ACCOUNT}:table/${settings.table}`,
    context: { "dynamodb:LeadingKeys": keys },
  });
  switch (name) {
    case "GetItem":
    case "BatchGetItem":
    case "Query":
      return [onTable()];
    case "PutItem":
      return [onTable([input.Item.pk.S])];
    case "BatchWriteItem": {
      const writes = Object.values(input.RequestItems).flat();
      return writes.map(({ PutRequest, DeleteRequest }) => onTable([(PutRequest?.Item ?? DeleteRequest.Key).pk.S]));
    }
    case "GetObject": {
      const read = onObject(input.VersionId ? "GetObjectVersion" : "GetObject");
      return error?.name === "NoSuchKey" ? [read, { action: "s3:ListBucket", resource: bucket }] : [read];
    }
    case "ListObjectsV2":
      return [{ action: "s3:ListBucket", resource: bucket, context: { "s3:prefix": [input.Prefix] } }];
    case "PutObject":
    case "CreateMultipartUpload":
    case "UploadPart":
    case "CompleteMultipartUpload":
      return input.IfMatch ? [onObject("PutObject"), onObject("GetObject")] : [onObject("PutObject")];
    case "AbortMultipartUpload":
      return [onObject(name)];
    case "StartExecution": {
      const resource = `${settings.stateMachineArnPrefix}${input.stateMachineArn.split(":").at(-1)}`;
      return [{ action: "states:StartExecution", resource }];
    }
    case "DescribeExecution": {
      const prefix = settings.stateMachineArnPrefix.replace(":stateMachine:", ":execution:");
      return [{ action: "states:DescribeExecution", resource: input.executionArn.replace(/^.*:execution:/, prefix) }];
    }
    case "GetQueueAttributes":
    case "ReceiveMessage":
    case "SendMessage":
    case "DeleteMessage": {
      const queue = input.QueueUrl.endsWith("/ingest") ? settings.ingestQueueUrl : settings.deadLetterQueueUrl;
      return [{ action: `sqs:${name}`, resource: `arn:aws:sqs:${REGION}:${ACCOUNT}:${queue}` }];
    }
    case "GetSecretValue":
    case "DescribeSecret":
      return [{ action: `secretsmanager:${name}`, resource: settings.secrets[input.SecretId] }];
    case "DescribeStacks":
      return [{ action: "cloudformation:DescribeStacks", resource: stackArnOf(input.StackName) }];
    default:
      throw new Error(`it is not known which permission ${command} needs`);
  }
}

/** The requests that the statements refuse, each once, as text. */
export function refused(statements, requests: readonly Request[]): string[] {
  const distinct = new Map(requests.map((request) => [JSON.stringify(request), request]));
  return [...distinct].filter(([, request]) => !allows(statements, request)).map(([text]) => text);
}
