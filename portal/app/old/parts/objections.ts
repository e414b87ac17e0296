import { call, type InputOf, type Me, may, type RunDetail } from "../api.ts";
import { type Child, h } from "../dom.ts";
import { day, label, moment } from "../format.ts";
import { redraw } from "../place.ts";
import { processOf } from "../processes.ts";
import { badge, card, empty } from "./blocks.ts";
import { checkbox, form, labelled, partyChoice, select, submit } from "./controls.ts";

type Objection = RunDetail["objections"][number];
type Decision = InputOf<"POST /api/runs/{run}/resolutions">;

export function objectionsCard(run: RunDetail, me: Me): Child {
  if (!processOf(run)?.billing) return undefined;
  const lastDay = run.clearedOn === undefined ? run.dates?.objectionsEnd : undefined;
  const isOpen = lastDay !== undefined && me.today <= lastDay;
  const mayObject = isOpen && may(me, "POST /api/runs/{run}/objections") && run.participants.length > 0;
  const undecided = new Set(run.objections.filter(({ resolution }) => !resolution).map(({ party }) => party));
  const content = [
    run.objections.map((objection) => objectionEntry(objection, me)),
    run.objections.length === 0 && empty(me.party ? "You have not objected." : "Nobody has objected."),
    may(me, "POST /api/runs/{run}/resolutions") && [...undecided].map((party) => decisionForm(run, party)),
    mayObject && objectionForm(run, me),
  ];
  return card("Objections", content, { note: isOpen && `Taken until ${day(lastDay)}. Silence is approval.` });
}

function objectionEntry({ party, version, reason, by, at, resolution }: Objection, { timeZone }: Me): HTMLElement {
  const state = resolution ? badge(label(resolution.decision), "plain") : badge("Open", "warning");
  const reopened = resolution?.reopens.length ? `, reopening ${resolution.reopens.join(" and ")}` : "";
  return h(
    "article",
    { class: "entry" },
    h("p", {}, h("strong", {}, party), " ", state),
    h("blockquote", {}, reason),
    h("small", {}, `To version ${version}, by ${by} on ${moment(at, timeZone)}`),
    resolution?.reason && h("blockquote", {}, resolution.reason),
    resolution &&
      h(
        "small",
        {},
        `${label(resolution.decision)} by ${resolution.by} on ${moment(resolution.at, timeZone)}${reopened}`,
      ),
  );
}

function objectionForm({ run, participants, version }: RunDetail, me: Me): HTMLElement {
  const party = select("party", [["", "Choose a party"], ...participants.map(partyChoice)]);
  party.required = true;
  const content = [
    me.party === undefined && labelled("On behalf of", party),
    labelled("Reason", h("textarea", { name: "reason", required: true, rows: "3" })),
    h("div", {}, submit("Send objection")),
  ];
  const sending = form(content, async (fields) => {
    const objection = { party: me.party ?? party.value, reason: String(fields.get("reason")) };
    await call("POST /api/runs/{run}/objections", { run, ...objection });
    redraw();
  });
  return h("details", {}, h("summary", {}, `Object to version ${version}`), sending);
}

function decisionForm({ run, process }: RunDetail, party: string): HTMLElement {
  const { predecessor, freezes = [] } = processOf({ process }) ?? {};
  const content = [
    h(
      "p",
      { class: "note" },
      "Upholding causes a new version when the run is next continued. Upload corrections first.",
    ),
    labelled("Reason for the decision (optional)", h("textarea", { name: "reason", rows: "2" })),
    !predecessor && freezes.map((frozen) => checkbox(`If upheld, let in changed ${frozen}`, "reopens", frozen)),
    h(
      "div",
      { class: "row" },
      submit("Uphold", { value: "upheld" }),
      submit("Reject", { value: "rejected", isPrimary: false }),
    ),
  ];
  const deciding = form(content, async (fields) => {
    await call("POST /api/runs/{run}/resolutions", {
      run,
      party,
      decision: fields.get("action") as Decision["decision"],
      reason: String(fields.get("reason")) || undefined,
      reopens: fields.getAll("reopens") as Decision["reopens"],
    });
    redraw();
  });
  return h("details", {}, h("summary", {}, `Decide for ${party}`), deciding);
}
