import { type ComponentChildren, createContext, type VNode } from "preact";
import { useContext, useId, useLayoutEffect } from "preact/hooks";
import { common } from "../words/common.ts";
import { plain } from "./format.ts";
import { Failure, Spinner, useAction } from "./loading.tsx";
import { meaningsOfNumber } from "./typed-number.ts";

export type Choice = readonly [value: string, text: string];

/** By name, trimmed. What was left empty is absent. */
export type Fields = Readonly<Record<string, string | undefined>>;

/** Thrown by a form's `onSubmit` to put messages under fields, by name. Any other is shown under the form. */
export class FieldErrors extends Error {
  readonly byField: Fields;

  constructor(byField: Fields, message: string = common.checkFields) {
    super(message);
    this.byField = byField;
  }
}

const Errors = createContext<Fields>({});

export interface FormProps {
  /** `data` also has files, and fields that come several times. */
  readonly onSubmit: (fields: Fields, data: FormData) => unknown;
  /** The text of its main button. */
  readonly submit?: string;
  readonly isDangerous?: boolean;
  /** Further buttons, after the main one. */
  readonly buttons?: ComponentChildren;
  readonly children?: ComponentChildren;
}

/** It takes one submission at a time. A refusal is shown in it, and what was typed stays. */
export function Form({ onSubmit, submit, isDangerous, buttons, children }: FormProps): VNode {
  const { isBusy, error, start } = useAction();
  const send = (event: SubmitEvent): void => {
    event.preventDefault();
    event.stopPropagation();
    const form = event.currentTarget as HTMLFormElement;
    const data = new FormData(form, event.submitter);
    void start(async () => {
      makeNumbersPlain(form, data);
      const texts = [...data].map(([name, value]) => [name, typeof value === "string" && value.trim()]);
      return onSubmit(Object.fromEntries(texts.filter(([, value]) => value)), data);
    });
  };
  return (
    <form class="stack" aria-busy={isBusy} onSubmit={send}>
      <Errors.Provider value={error instanceof FieldErrors ? error.byField : {}}>{children}</Errors.Provider>
      {error !== undefined && <Failure error={error} />}
      {(submit || buttons) && (
        <div class="row">
          {submit && (
            <button type="submit" class={isDangerous ? "primary danger" : "primary"}>
              {submit}
            </button>
          )}
          {buttons}
        </div>
      )}
      {isBusy && <Spinner text={common.working} />}
    </form>
  );
}

/** A number as it was typed, with a decimal comma or point: as a plain decimal, or why it is refused. */
export function readNumber(text: string): { number?: string; fault?: string } {
  const [number, other] = meaningsOfNumber(text);
  if (number === undefined) return { fault: common.notANumber(withOwnMark("2.50")) };
  if (other === undefined) return { number };
  return { fault: common.ambiguousNumber(text, text.replace(/[.,]/, ""), `${text}0`) };
}

function makeNumbersPlain(form: HTMLFormElement, data: FormData): void {
  const faults: Record<string, string> = {};
  for (const { name, value, dataset } of Array.from(form.querySelectorAll<HTMLInputElement>("input[data-number]"))) {
    const text = value.trim();
    // A word, such as the n of a VAT rate, is for the market to judge.
    if (!/\d/.test(text)) continue;
    const { number: initial = "" } = dataset;
    const { number = "", fault } =
      text === withOwnMark(initial) ? { number: initial, fault: undefined } : readNumber(text);
    if (fault) faults[name] = fault;
    data.set(name, number);
  }
  if (Object.keys(faults).length > 0) throw new FieldErrors(faults);
}

function withOwnMark(number: string): string {
  return plain(0.5).includes(",") ? number.replace(".", ",") : number;
}

interface FieldProps {
  readonly label: string;
  readonly name: string;
  /** What it holds at first. When this changes, the field starts anew. */
  readonly value?: string;
  /** A `number` takes a decimal comma or point, and is submitted as a plain decimal. */
  readonly type?: "text" | "date" | "month" | "number" | "email" | "search" | "file" | "lines";
  /** Makes it a list to choose from. */
  readonly choices?: readonly Choice[];
  /** Offered while typing. */
  readonly suggestions?: readonly Choice[];
  readonly hint?: string;
  readonly placeholder?: string;
  readonly required?: boolean;
  readonly readOnly?: boolean;
  readonly onChange?: (value: string) => void;
}

export function Field(props: FieldProps): VNode {
  const { label, name, value, type = "text", choices, suggestions, hint, onChange, ...rest } = props;
  const id = useId();
  const error = useContext(Errors)[name];
  useLayoutEffect(() => {
    const control = document.getElementById(id) as HTMLInputElement | null;
    if (control && !choices && type !== "file")
      control.value = type === "number" ? withOwnMark(value ?? "") : (value ?? "");
  }, [value]);
  const shared = {
    id,
    name,
    ...rest,
    "aria-invalid": error !== undefined,
    "aria-describedby": error || hint ? `${id}-note` : undefined,
    onChange: (event: Event) => onChange?.((event.currentTarget as HTMLInputElement).value),
  };
  const control = (): VNode => {
    if (type === "lines") return <textarea {...shared} rows={3} />;
    if (choices) return <select {...shared}>{optionsOf(choices, value)}</select>;
    const list = suggestions && `${id}-list`;
    // A browser's own number field drops, without a word, the mark that its language does not use.
    const typed = type === "number" ? { "data-number": value ?? "" } : { type: type as "text" };
    return <input {...shared} {...typed} list={list} autocomplete="off" />;
  };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {control()}
      {suggestions && <datalist id={`${id}-list`}>{optionsOf(suggestions)}</datalist>}
      {(error || hint) && (
        <small id={`${id}-note`} class={error && "error"}>
          {error ?? hint}
        </small>
      )}
    </div>
  );
}

function optionsOf(choices: readonly Choice[], chosen?: string): VNode[] {
  // An address or a record may name what the list lacks, and the control must not say otherwise.
  const isListed = !chosen || choices.some(([value]) => value === chosen);
  const all: readonly Choice[] = isListed ? choices : [...choices, [chosen, chosen]];
  return all.map(([value, text]) => (
    <option key={value} value={value} selected={value === chosen}>
      {text}
    </option>
  ));
}

export function Checkbox(props: { label: string; name: string; value?: string; checked?: boolean }): VNode {
  return (
    <label class="check">
      <input type="checkbox" name={props.name} value={props.value ?? "yes"} defaultChecked={props.checked} />
      {props.label}
    </label>
  );
}

/** Lays a form's fields out in as many columns as fit. */
export function FieldGrid({ children }: { children: ComponentChildren }): VNode {
  return <div class="field-grid">{children}</div>;
}
