import type { VNode } from "preact";
import { Badge, Card, call, Link, Loaded, type Query, Row, useLoad } from "../kit/index.ts";
import { billWords } from "../words/bills.ts";
import { firstStepWords as words } from "../words/first-steps.ts";
import { addWords, words as masterDataWords } from "../words/master-data.ts";

type Progress = Awaited<ReturnType<typeof loadProgress>>;

interface Step {
  readonly text: string;
  readonly isDone: boolean;
  readonly links: readonly (readonly [label: string, path: string, query?: Query])[];
}

async function loadProgress() {
  const firstOf = async (kind: "point" | "customer" | "tariff" | "contract") =>
    (await call("GET /api/records", { kind, limit: 1 })).items[0];
  const [parties, deliveries, point, customer, tariff, contract] = await Promise.all([
    call("GET /api/parties", { limit: 500 }),
    call("GET /api/deliveries", { limit: 500 }),
    firstOf("point"),
    firstOf("customer"),
    firstOf("tariff"),
    firstOf("contract"),
  ]);
  // A form begins with the party that it can only mean.
  const only = (role: "community" | "grid_operator"): string | undefined => {
    const [first, second] = parties.items.filter(({ roles }) => roles.includes(role));
    return second ? undefined : first?.party;
  };
  const hasValues = deliveries.items.some(
    ({ status, withdrawn, counts }) => status === "accepted" && !withdrawn && counts.values,
  );
  const hasParties = parties.items.length > 1;
  return {
    hasParties,
    hasValues,
    point,
    customer,
    tariff,
    contract,
    community: only("community"),
    grid: only("grid_operator"),
  };
}

function stepsOf({ community, grid, ...has }: Progress): Step[] {
  const form = (label: string, name: string, cells?: Query) =>
    [label, "edit", { form: name, action: "add", ...cells }] as const;
  const issuer = { issuer: community };
  return [
    { text: words.settings, isDone: false, links: [[masterDataWords.settings, "settings"]] },
    {
      text: words.parties,
      isDone: has.hasParties,
      links: [
        form(addWords.community, "party", { role: "community" }),
        form(words.addGrid, "party", { role: "grid_operator" }),
      ],
    },
    {
      text: words.points,
      isDone: Boolean(has.point),
      links: [form(addWords.point, "point", { grid_operator: grid }), form(addWords.member, "member", { community })],
    },
    { text: words.customers, isDone: Boolean(has.customer), links: [form(addWords.customer, "customer", issuer)] },
    {
      text: words.tariffs,
      isDone: Boolean(has.tariff),
      links: [form(addWords.tariff, "tariff", { ...issuer, basis: community && "shared" })],
    },
    { text: words.contracts, isDone: Boolean(has.contract), links: [form(addWords.contract, "contract", issuer)] },
    { text: words.values, isDone: has.hasValues, links: [[words.deliverValues, "deliveries"]] },
    { text: words.bill, isDone: false, links: [[billWords.billMonth, "start", { process: "billing" }]] },
  ];
}

/** The way to a first invoice, for a market that has published nothing yet. */
export function FirstSteps(): VNode {
  const draw = (progress: Progress): VNode => (
    <ol class="steps">
      {stepsOf(progress).map(({ text, isDone, links }) => (
        <li key={text}>
          <p>
            {text} {isDone && <Badge tone="good">{words.done}</Badge>}
          </p>
          <Row>
            {links.map(([label, path, query]) => (
              <Link key={label} to={path} query={query}>
                {label}
              </Link>
            ))}
          </Row>
        </li>
      ))}
    </ol>
  );
  return (
    <Card title={words.title} note={words.note}>
      <Loaded of={useLoad(loadProgress, "progress")}>{draw}</Loaded>
    </Card>
  );
}
