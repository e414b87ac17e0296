import type { SESv2Client, SESv2ClientConfig } from "@aws-sdk/client-sesv2";

export interface OutgoingMail {
  /** The same on every attempt, and fit to be a path. */
  readonly name: string;
  readonly to: readonly string[];
  /** The whole message in MIME. */
  readonly raw: Uint8Array;
}

export interface Mailer {
  readonly from: string;
  send(mail: OutgoingMail): Promise<void>;
}

/** A mail must not keep the work that caused it waiting. */
const TIMEOUTS = { connectionTimeout: 3_000, requestTimeout: 15_000, throwOnRequestTimeout: true };

export function sesMailer(from: string, options: SESv2ClientConfig = {}): Mailer {
  let client: SESv2Client | undefined;
  return {
    from,
    async send({ to, raw }) {
      const { SESv2Client, SendEmailCommand } = await import("@aws-sdk/client-sesv2");
      // An account may send only so many mails a second. The adaptive mode slows down to that.
      client ??= new SESv2Client({ retryMode: "adaptive", requestHandler: TIMEOUTS, ...options });
      await client.send(
        new SendEmailCommand({ Destination: { ToAddresses: [...to] }, Content: { Raw: { Data: raw } } }),
      );
    },
  };
}
