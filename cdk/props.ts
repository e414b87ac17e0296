import type { Environment } from "aws-cdk-lib";

export interface GridsettleProps {
  /** By default, the account and region of whoever deploys. */
  readonly env?: Environment;
  /** Of the daily schedule. Give the one in `market.json`. The default is Europe/Vienna. */
  readonly timeZone?: string;
  /** How many partitions the metering points are spread over: 256 by default. The first file fixes it for good. */
  readonly shards?: number;
  /** Read units a second that the table is readied for, where a new table's 12,000 would slow the clearing. */
  readonly warmReadUnits?: number;
  readonly partners?: readonly Partner[];
  /** Each address has to confirm its subscription. */
  readonly alarmEmails?: readonly string[];
  /** The address from which partners are sent mail. It, or its domain, must be verified in SES. Without it none is sent. */
  readonly mailFrom?: string;
  /** Ten years in governance mode by default. */
  readonly invoiceLock?: InvoiceLock;
}

/** A party that delivers and fetches files by machine. It needs `awsPrincipals`, `sshPublicKeys` or both. */
export interface Partner {
  /** Its `party_id`. */
  readonly id: string;
  /** ARNs of the accounts (`arn:aws:iam::111122223333:root`), roles or users that may assume its role. */
  readonly awsPrincipals?: readonly string[];
  /** Gives it an SFTP user. */
  readonly sshPublicKeys?: readonly string[];
}

export interface InvoiceLock {
  readonly years: number;
  /** An administrator can lift a lock in governance mode. Nobody can lift one in compliance mode. */
  readonly mode: "governance" | "compliance";
}
