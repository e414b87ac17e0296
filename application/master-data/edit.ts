import Papa from "papaparse";
import { accountOf } from "../../domain/billing/payers.ts";
import type { Validity } from "../../domain/market/master-data.ts";
import { allPeriods, pointHistory } from "../../domain/market/point-history.ts";
import type { Period } from "../../domain/market/timeline.ts";
import {
  type Cells,
  cells,
  cellsOfAddress,
  cellsOfCharge,
  cellsOfContract,
  cellsOfMember,
  cellsOfParty,
  cellsOfPoint,
} from "../../domain/master-data/columns.ts";
import { type Edit, FieldRefusal, type Piece, rowsOfEdit } from "../../domain/master-data/edit-timeline.ts";
import { issuersId } from "../../domain/master-data/entries.ts";
import { FORMS, type FormName } from "../../domain/master-data/forms.ts";
import { settingsFileOf } from "../../domain/master-data/settings-view.ts";
import { NotFound, Refusal } from "../../domain/refusal.ts";
import { membershipsOf } from "../../domain/sharing/confirmation.ts";
import { EDIT_METADATA, OPERATOR } from "../../storage/platform/resources.ts";
import { placeInInbox } from "../ingest/drop-file.ts";
import type { Records } from "./records.ts";
import { readSettingsFiles } from "./view-settings.ts";

export interface EditOrder extends Edit {
  readonly form: FormName | "settings";
  /** The same edit under the same id is a duplicate. Under another it counts, even if its file was seen before. */
  readonly editId: string;
}

/** Writes the file that makes the edit and drops it in the viewer's inbox, where it is checked as any other. Returns its key. */
export async function submitEdit(records: Records, order: EditOrder): Promise<string> {
  const { platform, viewer } = records;
  const { name, content } = await fileOf(records, order);
  const drop = { sender: viewer.party ?? OPERATOR, name, hints: order.form === "settings" ? {} : HINTS };
  const { key, metadata } = placeInInbox(platform, drop);
  await platform.inbox.deposit(key, content, { ...metadata, [EDIT_METADATA]: order.editId });
  return key;
}

/** One row alone may not show it. */
const HINTS = { decimalMark: "." } as const;

async function fileOf(records: Records, order: EditOrder): Promise<{ name: string; content: string }> {
  if (order.form === "settings") {
    const file = settingsFileOf(await readSettingsFiles(records), order.fields);
    return { name: "form-market.json", content: `${JSON.stringify(file, undefined, 2)}\n` };
  }
  const { form: formName, action } = order;
  const form = FORMS[formName];
  const unknown = Object.keys({ ...order.of, ...order.fields }).find((column) => !form.columns.includes(column));
  if (unknown !== undefined) throw new FieldRefusal(unknown, `The form for a ${formName} has no such field.`);
  const given = action === "add" ? { ...order.of, ...order.fields } : order.of;
  // As in a file, a partner that names no issuer means itself.
  const subject = cells({
    ...Object.fromEntries(form.subject.map((column) => [column, given[column]])),
    ...(form.subject.includes("issuer") && { issuer: given.issuer || records.viewer.party }),
  });
  const renamed = form.subject.find(
    (column) => action !== "add" && (order.fields[column] ?? subject[column]) !== subject[column],
  );
  if (renamed) throw new FieldRefusal(renamed, "This says what is edited, and cannot change.");
  if (action !== "remove" && Object.keys(order.fields).length === 0) throw new Refusal("Nothing was changed.");

  const edit = { action, of: { ...order.of, ...subject }, fields: { ...order.fields, ...subject } };
  const rows = form.timeline
    ? rowsOfEdit(form, await standingPieces(records, formName, subject), edit)
    : [await undatedRow(records, formName, subject, edit)];
  const columns = form.columns.filter((column) => isWritten(formName, column, rows));
  const table = [columns, ...rows.map((row) => columns.map((column) => row[column] ?? ""))];
  const name = ["form", formName, ...Object.values(subject)].join("-").replace(/[^\p{L}\d.-]+/gu, "_");
  return { name: `${name.slice(0, 150)}.csv`, content: `${Papa.unparse(table, { newline: "\n" })}\n` };
}

function isWritten(form: FormName, column: string, rows: readonly Cells[]): boolean {
  // A party keeps the fields that its file has no column for.
  if (form === "party" || form === "customer") return rows.some((row) => column in row);
  // Only a file without this column may give a point a supplier and no balance group.
  return column !== "balance_group" || rows.some((row) => row[column]);
}

async function undatedRow(records: Records, form: FormName, subject: Cells, { action, fields }: Edit): Promise<Cells> {
  if (action === "end" || action === "remove")
    throw new Refusal(`A ${form} has no days. To take one back, withdraw its file.`);
  const { party_id: id = "", metering_point: point = "", issuer } = subject;
  if (form === "address") {
    const address = (await records.point(point)) && (await records.address(point, issuer));
    return { ...(address && cellsOfAddress(address)), issuer: "", ...fields };
  }
  const found = await (form === "party" ? records.party(id) : records.customer(accountOf({ issuer, id })));
  if (action === "add" && found) throw new FieldRefusal("party_id", `${found.payer.name} has this id already.`);
  if (action !== "add" && !found) throw new NotFound(`There is no ${form} "${id}".`);
  const { name = "", role = "" } = found ? cellsOfParty(found.payer) : {};
  return { party_id: id, name, role, ...fields, ...(form === "customer" && { role: "customer" }) };
}

async function standingPieces(records: Records, form: FormName, subject: Cells): Promise<Piece[]> {
  const { issuer = "", tariff = "", contract = "", community, metering_point: meteringPoint = "" } = subject;
  if (form === "tariff") return piecesOf((await records.tariff(issuersId(issuer, tariff))) ?? [], cellsOfCharge);
  if (form === "contract")
    return piecesOf((await records.contract(issuersId(issuer, contract)))?.rows ?? [], cellsOfContract);
  const point = await records.point(meteringPoint);
  if (!point) return [];
  // A row is edited with all its days, also if the viewer sees only some.
  const seen = new Set([...point.periods, ...point.memberships, ...point.unconfirmed].map(({ row }) => row));
  if (form === "point") {
    const periods = allPeriods(pointHistory(point.data.rows)).filter(({ row }) => seen.has(row));
    return piecesOf(periods, cellsOfPoint);
  }
  const stated = membershipsOf(point.data, false).periods;
  const periods = stated.filter(({ row }) => row.content.community === community && seen.has(row));
  return piecesOf(periods, cellsOfMember);
}

function piecesOf<Row extends Validity>(periods: readonly Period<Row>[], cellsOf: (row: Row) => Cells): Piece[] {
  return periods.map(({ from, to, row }) => ({
    from,
    to,
    cells: cellsOf(row.content),
    rowStart: row.content.validFrom,
  }));
}
