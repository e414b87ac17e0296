import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  EDIT_ACTIONS,
  type EditAction,
  FORM_NAMES,
  FORMS,
  type FormName,
  rowColumns,
} from "../../../../domain/master-data/forms.ts";
import {
  addMonths,
  addressOf,
  Card,
  call,
  common,
  currentPlace,
  FieldErrors,
  FieldGrid,
  Form,
  Loaded,
  me,
  Page,
  type PageProps,
  type Query,
  type Receipt,
  Tabs,
  useLoad,
} from "../../kit/index.ts";
import { actionNotes, actionWords, addWords, kindWords, words } from "../../words/master-data.ts";
import { cellText, daysText, idOf, queryOf, RecordLink, type Reference, shortId } from "./cells.tsx";
import { applies, LAYOUTS } from "./columns.ts";
import { EditField } from "./edit-field.tsx";
import { EditLink } from "./edit-links.tsx";
import { Saved, save } from "./saving.tsx";

interface Editing {
  readonly form: FormName;
  readonly action: EditAction;
  readonly of: Query;
}

/** The address has `form`, `action`, and the columns that say what is edited or what a new one starts with. */
export function EditPage({ query }: PageProps): VNode {
  const form = FORM_NAMES.find((one) => one === query.form) ?? "customer";
  const action = EDIT_ACTIONS.find((one) => one === query.action) ?? "add";
  const of = Object.fromEntries(Object.entries(query).filter(([column]) => FORMS[form].columns.includes(column)));
  const editing = { form, action, of };
  const stored = useLoad(() => storedCells(editing), editing);
  const isNew = action === "add";
  const names = [...FORMS[form].subject, ...rowColumns(FORMS[form])].flatMap((one) =>
    of[one] ? cellText(one, of[one]) : [],
  );
  const days = stored.data && daysText({ from: stored.data.valid_from, to: stored.data.valid_to });
  return (
    <Page
      title={isNew ? addWords[form === "tariff" && of.tariff ? "charge" : form] : kindWords[form]}
      note={isNew ? words.becomesFile : [...names, days].filter(Boolean).join(" · ")}
      above={!isNew && <RecordLink {...recordOf(form, of)} />}
    >
      {!isNew && of.valid_from && <Tabs name="action" chosen={action} choices={Object.entries(actionWords)} />}
      <Loaded of={stored}>{(cells) => <Editor key={JSON.stringify(editing)} {...editing} stored={cells} />}</Loaded>
    </Page>
  );
}

function Editor(props: Editing & { stored: Query }): VNode {
  const { form, action, of } = props;
  const [saved, setSaved] = useState<{ receipt: Receipt; cells: Query }>();
  if (!saved) {
    return (
      <Card note={action !== "add" && (FORMS[form].timeline ? actionNotes[action] : words.becomesFile)}>
        <EditForm {...props} onSaved={(receipt, cells) => setSaved({ receipt, cells })} />
      </Card>
    );
  }
  const record = recordOf(form, { ...of, ...saved.cells });
  return (
    <Saved receipt={saved.receipt}>
      {action !== "remove" && (
        <a class="button primary" href={addressOf(record.kind, queryOf(record))}>
          {words.open(shortId(record.id))}
        </a>
      )}
      {action === "add" && <NextStep form={form} cells={saved.cells} />}
      {action === "add" && (
        <button type="button" onClick={() => setSaved(undefined)}>
          {words.another}
        </button>
      )}
    </Saved>
  );
}

function EditForm(props: Editing & { stored: Query; onSaved: (receipt: Receipt, cells: Query) => void }): VNode {
  const { form, action, of, stored, onSaved } = props;
  const { subject, columns } = FORMS[form];
  const { required, usual } = LAYOUTS[form];
  const [first] = useState(() => firstCells(props));
  const [typed, setTyped] = useState<Query>({});
  const [isOpen, setOpen] = useState(false);
  const cells = { ...first, ...typed };
  const isAsked = (column: string): boolean => {
    if (action === "end" || action === "remove") return action === "end" && column === "valid_to";
    if (column === "issuer" && me().party !== undefined) return false;
    if (action !== "add" && subject.includes(column)) return false;
    // What is stored stays in sight, so that it can be cleared when it no longer applies.
    return !(column === "role" && form === "customer") && (applies(column, cells) || stored[column] !== undefined);
  };
  const isRequired = (column: string): boolean =>
    action === "end" || (required.includes(column) && applies(column, cells));
  const isUsual = (column: string): boolean => required.includes(column) || usual.includes(column) || action === "end";
  const fieldsOf = (shown: readonly string[]): VNode => (
    <FieldGrid>
      {shown.map((column) => (
        <EditField
          key={column}
          form={form}
          column={column}
          value={first[column]}
          cells={cells}
          required={isRequired(column)}
        />
      ))}
    </FieldGrid>
  );
  const asked = columns.filter(isAsked);
  const further = asked.filter((column) => !isUsual(column));

  const submit = async (_: unknown, data: FormData): Promise<void> => {
    const given = cellsIn(data, asked);
    const fields = Object.fromEntries(
      Object.entries(given).filter(([column, text]) => action === "end" || text !== (stored[column] ?? "")),
    );
    // A grid operator confirms a membership by delivering it as it is.
    if (form === "member" && action === "correct") fields.method = given.method ?? "";
    const isRedated = action === "change" && Object.keys(fields).every((column) => column === "valid_from");
    if (action !== "remove" && (isRedated || Object.keys(fields).length === 0)) throw new Error(words.unchanged);
    try {
      const receipt = await save({ form, action, of: action === "add" ? {} : textsOf(of), fields }, data);
      if (receipt) onSaved(receipt, given);
    } catch (error) {
      if (error instanceof FieldErrors && further.some((column) => error.byField[column])) setOpen(true);
      // The check boxes have no place for a message.
      throw error instanceof FieldErrors && error.byField.role
        ? new FieldErrors(error.byField, error.byField.role)
        : error;
    }
  };
  const follow = ({ target }: Event): void => {
    const { form: element } = target as HTMLInputElement;
    if (element) setTyped(cellsIn(new FormData(element), asked));
  };
  return (
    <div onInput={follow}>
      <Form
        onSubmit={submit}
        submit={action === "end" || action === "remove" ? actionWords[action] : common.save}
        isDangerous={action === "remove"}
        buttons={
          <button type="button" onClick={() => history.back()}>
            {words.cancel}
          </button>
        }
      >
        {fieldsOf(asked.filter(isUsual))}
        {further.length > 0 && (
          <details class="further" open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
            <summary>{words.moreFields}</summary>
            {fieldsOf(further)}
          </details>
        )}
      </Form>
    </div>
  );
}

/** What usually follows while a community is being set up. */
function NextStep({ form, cells }: { form: FormName; cells: Query }): VNode | null {
  const { issuer, party_id, metering_point, direction, valid_from, community, tariff } = cells;
  const point = { metering_point, direction, valid_from };
  const steps: Partial<Record<FormName, [FormName, Query, string]>> = {
    customer: ["contract", { issuer, payer: party_id }, addWords.contract],
    point: ["member", point, addWords.membership],
    member: ["contract", { ...point, issuer: community }, addWords.contract],
    tariff: ["tariff", { issuer, tariff, valid_from }, addWords.charge],
  };
  const step = steps[form];
  // The address would not change, and "Add another" does the same.
  if (!step || (form === "tariff" && currentPlace().query.tariff)) return null;
  return (
    <EditLink form={step[0]} action="add" of={step[1]}>
      {step[2]}
    </EditLink>
  );
}

function firstCells({ form, action, of, stored }: Editing & { stored: Query }): Query {
  const { party, today, marketRoles = [] } = me();
  if (action === "add") {
    const own = Object.fromEntries(
      ["grid_operator", "community"].filter((role) => marketRoles.includes(role as never)).map((role) => [role, party]),
    );
    return { ...LAYOUTS[form].defaults, ...own, ...of };
  }
  if (action === "end") return {};
  if (action !== "change" || !stored.valid_from) return stored;
  const nextMonth = `${addMonths(today.slice(0, 7), 1)}-01`;
  const isWithin = stored.valid_from < nextMonth && nextMonth < (stored.valid_to ?? "9999");
  return { ...stored, valid_from: isWithin ? nextMonth : undefined };
}

function cellsIn(data: FormData, columns: readonly string[]): Record<string, string> {
  return Object.fromEntries(columns.map((column) => [column, data.getAll(column).join(" ").trim()]));
}

function textsOf(query: Query): Record<string, string> {
  return Object.fromEntries(Object.entries(query).map(([column, text = ""]) => [column, text]));
}

/** The record on whose page the form's rows are. */
function recordOf(form: FormName, cells: Query): Reference {
  if (form === "party") return { kind: form, id: cells.party_id ?? "" };
  if (form === "point" || form === "address" || form === "member")
    return { kind: "point", id: cells.metering_point ?? "" };
  return {
    kind: form,
    id: idOf({ issuer: cells.issuer || me().party, id: form === "customer" ? cells.party_id : cells[form] }),
  };
}

async function storedCells({ form, action, of }: Editing): Promise<Query> {
  if (action === "add" || (action === "end" && !of.valid_from)) return {};
  const { kind, id } = recordOf(form, of);
  const view = await call("GET /api/record", { kind: kind as "point", id });
  if (form === "address") return view.address ?? {};
  if (!FORMS[form].timeline) return view.fields;
  const columns = [...FORMS[form].subject, ...rowColumns(FORMS[form])];
  const row = (form === "member" ? view.memberships : view.rows)?.find(
    ({ from, fields }) => from === of.valid_from && columns.every((column) => fields[column] === of[column]),
  );
  if (!row) throw new Error(words.rowGone);
  return { ...row.fields, valid_from: row.from, valid_to: row.to };
}
