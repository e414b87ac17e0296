import type { VNode } from "preact";
import { useState } from "preact/hooks";
import {
  addressOf,
  Card,
  type Choice,
  common,
  Field,
  FieldGrid,
  Form,
  Lines,
  Loaded,
  may,
  me,
  type OutputOf,
  Page,
  type PageProps,
  periodName,
  type Receipt,
  ReceiptLink,
  refresh,
  Table,
  Tabs,
  useApi,
  wordFor,
} from "../../kit/index.ts";
import { words } from "../../words/master-data.ts";
import { settingWords, valueWords } from "../../words/master-data-fields.ts";
import { CHOICES } from "./columns.ts";
import { Saved, save } from "./saving.tsx";
import { FilesCard } from "./sections.tsx";

type Settings = OutputOf<"GET /api/settings">;
type Setting = Settings["settings"][number];

export function SettingsPage({ query: { group = "general", edit } }: PageProps): VNode {
  const canEdit = may("POST /api/edits") && me().party === undefined;
  const draw = ({ settings, files }: Settings): VNode => {
    const groups = Map.groupBy(settings, ({ setting }) => (setting.includes(".") ? setting.split(".")[0] : "general"));
    const shown = groups.get(group) ?? [];
    return (
      <>
        <Tabs
          name="group"
          chosen={group}
          choices={[...groups.keys()].map((one = "") => [one, wordFor(settingWords, one)])}
        />
        {edit && canEdit ? (
          <SettingsForm key={group} group={group} settings={shown} />
        ) : (
          <SettingsTable settings={shown} files={files} />
        )}
        <FilesCard files={files} />
      </>
    );
  };
  return (
    <Page
      title={words.settings}
      note={words.settingsNote}
      actions={
        canEdit &&
        !edit && (
          <a class="button" href={addressOf("settings", { group, edit: "yes" })}>
            {words.edit}
          </a>
        )
      }
    >
      <Loaded of={useApi("GET /api/settings", {})}>{draw}</Loaded>
    </Page>
  );
}

function SettingsTable({ settings, files }: { settings: readonly Setting[]; files: Settings["files"] }): VNode {
  const valueCell = ({ from, value, delivery }: Setting["values"][number], { defaultValue }: Setting): VNode => {
    const file = files.find((one) => one.delivery === delivery);
    const source = file ? (
      <ReceiptLink id={file.receipt}>{file.file}</ReceiptLink>
    ) : (
      value === defaultValue && words.byDefault
    );
    return (
      <div key={from}>
        <Lines first={`${readable(value)}${from ? `, ${words.sinceMonth(periodName(from))}` : ""}`} second={source} />
      </div>
    );
  };
  return (
    <Card>
      <Table
        rows={settings}
        first={settings.length}
        columns={[
          { title: words.setting, cell: ({ setting }) => <Lines first={labelOf(setting)} second={setting} /> },
          { title: words.value, cell: (one) => one.values.map((value) => valueCell(value, one)) },
        ]}
      />
    </Card>
  );
}

function SettingsForm({ group, settings }: { group: string; settings: readonly Setting[] }): VNode {
  const [receipt, setReceipt] = useState<Receipt>();
  const back = (text: string): VNode => (
    <a class="button" href={addressOf("settings", { group })}>
      {text}
    </a>
  );
  if (receipt) return <Saved receipt={receipt}>{back(common.back)}</Saved>;
  const latest = ({ values }: Setting): string => values.at(-1)?.value ?? "";
  const submit = async (given: Readonly<Record<string, string | undefined>>, data: FormData): Promise<void> => {
    const changed = settings.filter((one) => (given[one.setting] ?? "") !== latest(one));
    if (changed.length === 0) throw new Error(words.unchanged);
    const fields = Object.fromEntries(
      [...changed.map(({ setting }) => setting), "validFrom"].map((name) => [name, given[name] ?? ""]),
    );
    setReceipt(await save({ form: "settings", action: "change", fields }, data));
    refresh();
  };
  return (
    <Card note={words.becomesFile}>
      <Form onSubmit={submit} submit={common.save} buttons={back(words.cancel)}>
        <FieldGrid>
          {settings.map((one) => (
            <Field
              key={one.setting}
              name={one.setting}
              label={labelOf(one.setting)}
              value={latest(one)}
              type={/^-?\d+(\.\d+)?$/.test(one.defaultValue) ? "number" : "text"}
              choices={choicesOf(one)}
            />
          ))}
          {settings.some(({ isDated }) => isDated) && (
            <Field name="validFrom" type="month" label={words.holdsFrom} hint={words.holdsFromHint} />
          )}
        </FieldGrid>
      </Form>
    </Card>
  );
}

function choicesOf({ setting, defaultValue }: Setting): Choice[] | undefined {
  if (setting === "language")
    return [["", ""], ...(CHOICES.language ?? []).map((one): Choice => [one, wordFor(valueWords, one)])];
  return /^(true|false)$/.test(defaultValue) ? ["true", "false"].map((one) => [one, readable(one)]) : undefined;
}

function labelOf(setting: string): string {
  const keys = setting.split(".");
  return keys
    .slice(keys.length > 1 ? 1 : 0)
    .map((key) => wordFor(settingWords, key))
    .join(": ");
}

function readable(value: string): string {
  if (value === "true" || value === "false") return value === "true" ? valueWords.yes : valueWords.no;
  const isJson = /^[[{]/.test(value);
  return (isJson ? value.replace(/["[\]{}]/g, "").replace(/[,:]/g, "$& ") : value) || "–";
}
