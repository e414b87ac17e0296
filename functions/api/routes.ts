import { z } from "zod";
import { anyAccount } from "./fields.ts";
import { openApiDocument } from "./openapi.ts";
import { route } from "./route.ts";
import { ACCOUNT_ROUTES } from "./routes/accounts.ts";
import { BILL_ROUTES } from "./routes/bills.ts";
import { COMPLETENESS_ROUTES } from "./routes/completeness.ts";
import { DELIVERY_ROUTES } from "./routes/deliveries.ts";
import { INCOMING_INVOICE_ROUTES } from "./routes/incoming-invoices.ts";
import { INVOICE_ROUTES } from "./routes/invoices.ts";
import { LOG_ROUTES } from "./routes/log.ts";
import { MAIL_ROUTES } from "./routes/mails.ts";
import { MARKET_ROUTES } from "./routes/market.ts";
import { MASTER_DATA_ROUTES } from "./routes/master-data.ts";
import { OUTBOX_ROUTES } from "./routes/outbox.ts";
import { PAYMENT_ROUTES } from "./routes/payments.ts";
import { PAYOUT_ROUTES } from "./routes/payouts.ts";
import { RESULT_ROUTES } from "./routes/results.ts";
import { RUN_ORDER_ROUTES } from "./routes/run-orders.ts";
import { RUN_ROUTES } from "./routes/runs.ts";
import { SUMMARY_ROUTES } from "./routes/summaries.ts";

export const ROUTES = {
  ...MARKET_ROUTES,
  ...MASTER_DATA_ROUTES,
  ...RUN_ROUTES,
  ...RUN_ORDER_ROUTES,
  ...RESULT_ROUTES,
  ...SUMMARY_ROUTES,
  ...DELIVERY_ROUTES,
  ...INCOMING_INVOICE_ROUTES,
  ...MAIL_ROUTES,
  ...COMPLETENESS_ROUTES,
  ...INVOICE_ROUTES,
  ...BILL_ROUTES,
  ...PAYMENT_ROUTES,
  ...ACCOUNT_ROUTES,
  ...PAYOUT_ROUTES,
  ...OUTBOX_ROUTES,
  ...LOG_ROUTES,
  "GET /api/openapi.json": route({
    summary: "This document",
    input: z.strictObject({ party: anyAccount }),
    output: z.record(z.string(), z.unknown()),
    answer: async (): Promise<Record<string, unknown>> => openApiDocument(ROUTES),
  }),
};

export type Operation = keyof typeof ROUTES;
export type InputOf<Chosen extends Operation> = z.input<(typeof ROUTES)[Chosen]["input"]>;
export type OutputOf<Chosen extends Operation> = z.output<(typeof ROUTES)[Chosen]["output"]>;
