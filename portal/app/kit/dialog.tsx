import type { ComponentChildren, VNode } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { common } from "../words/common.ts";
import { Field, FieldErrors, type Fields, Form } from "./forms.tsx";
import { refresh } from "./loading.tsx";

/** Open for as long as it is drawn. */
export function Dialog(props: { title: string; onClose: () => void; children: ComponentChildren }): VNode {
  const id = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    const element = dialog.current;
    element?.showModal();
    return () => {
      element?.close();
      opener?.focus();
    };
  }, []);
  return (
    <dialog ref={dialog} aria-labelledby={id} onClose={props.onClose}>
      <h2 id={id}>{props.title}</h2>
      {props.children}
    </dialog>
  );
}

interface ConfirmProps {
  /** On the button that opens the dialog, and on the one that confirms. */
  readonly label: string;
  readonly title: string;
  /** Adds the field `reason`. */
  readonly reason?: "required" | "optional";
  readonly look?: "primary" | "danger" | "link";
  /** When it has succeeded, the dialog closes and the page loads its data again. */
  readonly onConfirm: (fields: Fields & { reason: string }, data: FormData) => unknown;
  /** What will happen, and any further fields. */
  readonly children?: ComponentChildren;
}

/** A button that asks once before it acts. */
export function Confirm({ label, title, reason, look, onConfirm, children }: ConfirmProps): VNode {
  const [isOpen, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  const confirm = async (fields: Fields, data: FormData): Promise<void> => {
    if (reason === "required" && !fields.reason) throw new FieldErrors({ reason: common.giveReason });
    await onConfirm({ ...fields, reason: fields.reason ?? "" }, data);
    close();
    refresh();
  };
  const back = (
    <button type="button" onClick={close}>
      {common.back}
    </button>
  );
  return (
    <>
      <button type="button" class={look} onClick={() => setOpen(true)}>
        {label}
      </button>
      {isOpen && (
        <Dialog title={title} onClose={close}>
          <Form onSubmit={confirm} submit={label} isDangerous={look === "danger"} buttons={back}>
            {children}
            {reason && <Field label={common.reason} name="reason" type="lines" required={reason === "required"} />}
          </Form>
        </Dialog>
      )}
    </>
  );
}
