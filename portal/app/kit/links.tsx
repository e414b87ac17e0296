import type { ComponentChildren, VNode } from "preact";
import { common } from "../words/common.ts";
import { addressOf, type Query } from "./address.ts";
import { Failure, useAction } from "./loading.tsx";
import { mayOpen, me } from "./user.ts";

interface Named {
  readonly id: string;
  /** Shown in place of the id. */
  readonly children?: ComponentChildren;
}

type OfIssuer = Named & { readonly issuer: string };

/** A partner or customer finds only its own on these pages. */
const PAGES_OF_ONE_OWNER = ["party", "community", "customer", "tariff"];

function isAnothers(to: string, { issuer, id }: Query = {}): boolean {
  const { party } = me();
  if (party === undefined || !PAGES_OF_ONE_OWNER.includes(to)) return false;
  return party !== (issuer ?? id) && !(to === "customer" && party === `${issuer}~${id}`);
}

/** Plain text for a user who may not open the page. */
export function Link({ to, query, children }: { to: string; query?: Query; children: ComponentChildren }): VNode {
  return mayOpen(to) && !isAnothers(to, query) ? (
    <a href={addressOf(to, query)}>{children}</a>
  ) : (
    <span>{children}</span>
  );
}

/** Left out for a user who may not open the page. */
export function ButtonLink(props: {
  to: string;
  query?: Query;
  isPrimary?: boolean;
  children: ComponentChildren;
}): VNode | null {
  if (!mayOpen(props.to)) return null;
  return (
    <a class={props.isPrimary ? "button primary" : "button"} href={addressOf(props.to, props.query)}>
      {props.children}
    </a>
  );
}

function linkTo(to: string, query: Query, text: ComponentChildren): VNode {
  return (
    <Link to={to} query={query}>
      {text}
    </Link>
  );
}

/** The operator sends and issues, but is no party. */
export const PartyLink = ({ id, children }: Named): VNode =>
  id === "operator" ? <span>{children ?? common.operator}</span> : linkTo("party", { id }, children ?? id);
export const PointLink = ({ id, children }: Named): VNode => linkTo("point", { id }, children ?? id);
export const CommunityLink = ({ id, children }: Named): VNode => linkTo("community", { id }, children ?? id);
export const ReceiptLink = ({ id, children }: Named): VNode => linkTo("receipt", { id }, children ?? id);
export const RunLink = ({ id, children }: Named): VNode => linkTo("run", { run: id }, children ?? id);
export const InvoiceLink = ({ id, children }: Named): VNode => linkTo("invoice", { number: id }, children ?? id);
export const TariffLink = ({ issuer, id, children }: OfIssuer): VNode =>
  linkTo("tariff", { issuer, id }, children ?? id);
export const ContractLink = ({ issuer, id, children }: OfIssuer): VNode =>
  linkTo("contract", { issuer, id }, children ?? id);
export const CustomerLink = ({ issuer, id, children }: OfIssuer): VNode =>
  linkTo("customer", { issuer, id }, children ?? id);

interface DownloadProps {
  /** A link is short-lived, so it is only asked for at the click. */
  readonly link: () => Promise<{ url: string }>;
  /** For a screen reader, where the text alone does not say which file it is. */
  readonly label?: string;
  readonly children: ComponentChildren;
}

export function Download({ link, label, children }: DownloadProps): VNode {
  const { error, start } = useAction();
  const save = async (): Promise<void> => {
    const { url } = await link();
    Object.assign(document.createElement("a"), { href: url, download: "" }).click();
  };
  return (
    <span class="download">
      <button type="button" class="link" aria-label={label} onClick={() => start(save)}>
        {children}
      </button>
      {error !== undefined && <Failure error={error} />}
    </span>
  );
}
