import { Duration, RemovalPolicy } from "aws-cdk-lib";
import {
  BlockPublicAccess,
  Bucket,
  BucketEncryption,
  type BucketProps,
  HttpMethods,
  type LifecycleRule,
  ObjectLockRetention,
  ObjectOwnership,
  StorageClass,
  TransitionDefaultMinimumObjectSize,
} from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import { type BucketName, FOLDERS } from "../storage/platform/resources.ts";
import type { InvoiceLock } from "./props.ts";

export const PRIVATE_BUCKET = {
  blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
  encryption: BucketEncryption.S3_MANAGED,
  objectOwnership: ObjectOwnership.BUCKET_OWNER_ENFORCED,
  enforceSSL: true,
  versioned: true,
} satisfies BucketProps;

const ONE_DAY = Duration.days(1);
const ABANDONED_UPLOADS: LifecycleRule = { abortIncompleteMultipartUploadAfter: Duration.days(2) };

/** In a versioned bucket, expiry alone would only hide an object. */
function expiring(days: number, prefix?: string): LifecycleRule {
  return { prefix, expiration: Duration.days(days), noncurrentVersionExpiration: ONE_DAY };
}

/** It is still read at once, and costs a sixth to keep. */
function cooling(days: number): LifecycleRule {
  const transitions = [{ storageClass: StorageClass.GLACIER_INSTANT_RETRIEVAL, transitionAfter: Duration.days(days) }];
  return { transitions };
}

export function createBuckets(scope: Construct, invoiceLock: InvoiceLock): Record<BucketName, Bucket> {
  const accessLogs = keptBucket(scope, "AccessLogs", { lifecycleRules: [expiring(400)] });
  const logged = (id: string, props: BucketProps): Bucket =>
    keptBucket(scope, id, {
      serverAccessLogsBucket: accessLogs,
      serverAccessLogsPrefix: `${id.toLowerCase()}/`,
      // A smaller object would be billed as if it had this size.
      transitionDefaultMinimumObjectSize: TransitionDefaultMinimumObjectSize.ALL_STORAGE_CLASSES_128_K,
      ...props,
      lifecycleRules: [ABANDONED_UPLOADS, ...(props.lifecycleRules ?? [])],
    });
  const retention = Duration.days(Math.ceil(invoiceLock.years * 365.25));
  return {
    inbox: logged("Inbox", {
      lifecycleRules: [cooling(30)],
      // The portal's own name is known only in the stack that depends on this one. The signature authorises a PUT.
      cors: [
        { allowedMethods: [HttpMethods.PUT], allowedOrigins: ["https://*.cloudfront.net"], allowedHeaders: ["*"] },
      ],
    }),
    // A week, since a later day's execution finishes what a failed forwarding has staged there.
    reports: logged("Reports", { lifecycleRules: [expiring(7, FOLDERS.work), cooling(90)] }),
    invoices: logged("Invoices", { objectLockDefaultRetention: ObjectLockRetention[invoiceLock.mode](retention) }),
  };
}

function keptBucket(scope: Construct, id: string, props: BucketProps): Bucket {
  const bucket = new Bucket(scope, id, { ...PRIVATE_BUCKET, removalPolicy: RemovalPolicy.RETAIN, ...props });
  // A bucket that outlives its stack still refuses plain HTTP.
  bucket.policy?.applyRemovalPolicy(RemovalPolicy.RETAIN);
  return bucket;
}
