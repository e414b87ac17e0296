import { CfnOutput, Stack } from "aws-cdk-lib";
import {
  ArnPrincipal,
  CompositePrincipal,
  type IPrincipal,
  PolicyDocument,
  PolicyStatement,
  Role,
  ServicePrincipal,
} from "aws-cdk-lib/aws-iam";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { CfnServer, CfnUser } from "aws-cdk-lib/aws-transfer";
import { Construct } from "constructs";
import { type BucketName, FOLDERS } from "../storage/platform/resources.ts";
import { acknowledge } from "./acknowledge.ts";
import { type Configuration, loginOf, roleNameOf } from "./configuration.ts";

type Partner = Configuration["partners"][number];

interface PartnersProps {
  readonly market: string;
  readonly partners: readonly Partner[];
  readonly buckets: Readonly<Record<BucketName, IBucket>>;
}

/** All that a partner reaches: its own folder within each of these. */
const PLACES = [
  { bucket: "inbox", folder: FOLDERS.inbox, actions: ["s3:PutObject", "s3:AbortMultipartUpload"] },
  { bucket: "reports", folder: FOLDERS.receipts, actions: ["s3:GetObject"] },
  { bucket: "reports", folder: FOLDERS.outbox, actions: ["s3:GetObject"] },
] as const;

/** The folder that a file is dropped in says who sent it, so these roles are what proves a sender. */
export class Partners extends Construct {
  readonly #props: PartnersProps;
  #server: CfnServer | undefined;

  constructor(scope: Construct, id: string, props: PartnersProps) {
    super(scope, id);
    this.#props = props;
    for (const partner of props.partners) {
      const own = new Construct(this, `Partner ${loginOf(partner.id)}`);
      const role = this.#role(own, partner);
      if (partner.sshPublicKeys.length > 0) this.#sftpUser(own, partner, role);
    }
  }

  #role(scope: Construct, { id, awsPrincipals, sshPublicKeys }: Partner): Role {
    const { market, buckets } = this.#props;
    const statements = PLACES.flatMap(({ bucket, folder, actions }) => [
      new PolicyStatement({ actions: [...actions], resources: [buckets[bucket].arnForObjects(`${folder}${id}/*`)] }),
      new PolicyStatement({
        actions: ["s3:ListBucket"],
        resources: [buckets[bucket].bucketArn],
        conditions: { StringLike: { "s3:prefix": `${folder}${id}/*` } },
      }),
    ]);
    const principals: IPrincipal[] = awsPrincipals.map((arn) => new ArnPrincipal(arn));
    if (sshPublicKeys.length > 0) principals.push(this.#transferFamily(id));
    const role = new Role(scope, "Role", {
      roleName: roleNameOf(market, id),
      description: `Delivers files as ${id}, and fetches its receipts and outbox`,
      assumedBy: new CompositePrincipal(...principals),
      inlinePolicies: { OwnFolders: new PolicyDocument({ statements }) },
    });
    acknowledge(role, { IAM5: "The wildcards stand for the files in the partner's own three folders." });
    return role;
  }

  /** Only on behalf of this partner's user. */
  #transferFamily(id: string): IPrincipal {
    const stack = Stack.of(this);
    const user = stack.formatArn({ service: "transfer", resource: "user", resourceName: `*/${loginOf(id)}` });
    return new ServicePrincipal("transfer.amazonaws.com").withConditions({
      StringEquals: { "aws:SourceAccount": stack.account },
      ArnLike: { "aws:SourceArn": user },
    });
  }

  #sftpUser(scope: Construct, { id, sshPublicKeys }: Partner, role: Role): void {
    this.#server ??= this.#sftpServer();
    new CfnUser(scope, "SftpUser", {
      serverId: this.#server.attrServerId,
      userName: loginOf(id),
      role: role.roleArn,
      sshPublicKeys,
      homeDirectoryType: "LOGICAL",
      homeDirectoryMappings: PLACES.map(({ bucket, folder }) => ({
        entry: `/${folder.slice(0, -1)}`,
        target: `/${this.#props.buckets[bucket].bucketName}/${folder}${id}`,
        type: "DIRECTORY",
      })),
    });
  }

  /** It is paid by the hour, so there is none until a partner has a key. */
  #sftpServer(): CfnServer {
    const stack = Stack.of(this);
    const logs = new LogGroup(this, "SftpLogs", { retention: RetentionDays.THIRTEEN_MONTHS });
    const server = new CfnServer(this, "Sftp", {
      protocols: ["SFTP"],
      identityProviderType: "SERVICE_MANAGED",
      securityPolicyName: "TransferSecurityPolicy-2025-03",
      // Many clients set a file's time after sending it, which S3 cannot do.
      protocolDetails: { setStatOption: "ENABLE_NO_OP" },
      s3StorageOptions: { directoryListingOptimization: "ENABLED" },
      structuredLogDestinations: [logs.logGroupArn],
    });
    new CfnOutput(stack, "SftpHost", {
      value: `${server.attrServerId}.server.transfer.${stack.region}.${stack.urlSuffix}`,
    });
    return server;
  }
}
