import type { VNode } from "preact";
import { call } from "../api.ts";
import { common } from "../words/common.ts";
import { changeQuery, currentPlace } from "./address.ts";
import { addMonths, periodName } from "./format.ts";
import { type Choice, Field } from "./forms.tsx";
import { useLoad } from "./loading.tsx";
import { me } from "./user.ts";

interface FilterProps {
  readonly label: string;
  readonly name: string;
  /** Without them it takes text, on Enter or when it is left. */
  readonly choices?: readonly Choice[];
  readonly type?: "search" | "date" | "month";
  /** What the page shows if its address does not say. */
  readonly fallback?: string;
}

/** Shows and changes one field of the page's address. */
export function Filter({ name, fallback = "", type = "search", ...rest }: FilterProps): VNode {
  const value = currentPlace().query[name] ?? fallback;
  return (
    <Field {...rest} name={name} type={type} value={value} onChange={(text) => changeQuery({ [name]: text.trim() })} />
  );
}

export function MonthStepper({ month, name = "month" }: { month: string; name?: string }): VNode {
  const step = (count: number, sign: string): VNode => {
    const other = addMonths(month, count);
    return (
      <button type="button" aria-label={periodName(other)} onClick={() => changeQuery({ [name]: other })}>
        {sign}
      </button>
    );
  };
  const months = Array.from({ length: 49 }, (_, index) => addMonths(month, 24 - index));
  return (
    <div class="row">
      {step(-1, "‹")}
      <Filter label={common.month} name={name} fallback={month} choices={months.map((one) => [one, periodName(one)])} />
      {step(1, "›")}
    </div>
  );
}

export function partyChoice({ party, name }: { party: string; name?: string }): Choice {
  return [party, name ? `${name} (${party})` : party];
}

/** None for a user who acts for one party, and so has nobody to choose. */
export async function loadPartyChoices(): Promise<Choice[]> {
  if (me().party !== undefined) return [];
  const choices: Choice[] = [];
  let after: string | undefined;
  do {
    const page = await call("GET /api/parties", { limit: 500, after });
    choices.push(...page.items.map(partyChoice));
    after = page.next;
  } while (after !== undefined);
  return choices;
}

export function usePartyChoices(): Choice[] {
  return useLoad(loadPartyChoices, "parties").data ?? [];
}

export function PartyFilter(props: { label?: string; name?: string; also?: readonly Choice[] }): VNode | null {
  const { label = common.party, name = "party", also = [] } = props;
  const parties = usePartyChoices();
  if (me().party !== undefined) return null;
  return <Filter label={label} name={name} choices={[["", common.all], ...also, ...parties]} />;
}
