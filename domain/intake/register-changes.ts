import type { Dating } from "../market/dating.ts";
import type { Delivered } from "../market/delivered.ts";
import { OPTIONAL_PARTY_COLUMNS, OPTIONAL_PARTY_FIELDS, type PartyRow, partiesOf } from "../market/parties.ts";
import { isDated, type SettingsFile, settingsOf, textsOf } from "../market/settings.ts";
import { sortedUnique } from "../ordering.ts";
import { addMonths, type Month } from "../time/local-date.ts";
import type { Problem } from "./problems.ts";

/* What a `market.json` or a row of a parties file changes, and for which months, as its receipt says it. */

/** By month, the tags of the files under which its first clearing was published. */
export type PublishedMonths = ReadonlyMap<Month, readonly string[]>;

interface Change {
  readonly before: string;
  readonly after: string;
  readonly when: string;
}

const BEGINNING = "0000-01" as Month;
const NONE = "none";

export function changedSettings(
  earlier: readonly Delivered<SettingsFile>[],
  file: Delivered<SettingsFile>,
  published: PublishedMonths,
): Problem[] {
  const all = [...earlier, file];
  const datings = turningPoints(
    all.map(({ content }) => content.validFrom),
    published,
  );
  const before = datings.map((dating) => textsOf(settingsOf(earlier, dating).config));
  const after = datings.map((dating) => textsOf(settingsOf(all, dating).config));
  const { validFrom, stated = [] } = file.content;
  return sortedUnique([...before, ...after].flatMap((texts) => [...texts.keys()])).flatMap((field) => {
    const ofField = (texts: ReadonlyMap<string, string>): string => texts.get(field) ?? NONE;
    const cause = stated.includes(field) ? "" : ", its default, since the file omits it,";
    return changesOver(datings, before.map(ofField), after.map(ofField)).map((change) => {
      const when = isDated(field) ? change.when : `at once${validFrom ? ", since it cannot be dated" : ""}`;
      return { field, message: `changes from ${change.before} to ${change.after}${cause} ${when}` };
    });
  });
}

/** `earlier` are the rows of the same party. */
export function changedParty(
  earlier: readonly Delivered<PartyRow>[],
  row: Delivered<PartyRow>,
  published: PublishedMonths,
): Problem[] {
  const { id, localPlayerFrom } = row.content;
  if (earlier.length === 0 && published.size === 0 && !localPlayerFrom) return [];
  const all = [...earlier, row];
  const before = partiesOf(earlier).get(id);
  const after = partiesOf(all).get(id);
  const cleared = OPTIONAL_PARTY_FIELDS.filter(
    (field) => field !== "residualBalanceGroup" && before?.[field] !== undefined && after?.[field] === undefined,
  );
  const datings = turningPoints(
    all.map(({ content }) => content.localPlayerFrom),
    published,
  );
  const localPlayersBy = (rows: readonly Delivered<PartyRow>[]): string[] =>
    datings.map((dating) => partiesOf(rows, dating).get(id)?.residualBalanceGroup ?? NONE);
  const [oldVat, newVat] = [before, after].map((party) => party?.vatTreatment ?? "standard");
  const ofVat = { field: "vat_treatment", message: `the VAT treatment of ${id} changes from ${oldVat} to ${newVat}` };
  return [
    ...(before && after?.vatTreatment && oldVat !== newVat ? [ofVat] : []),
    ...cleared.map((field) => ({
      field: OPTIONAL_PARTY_COLUMNS[field],
      message: `the empty cell clears what ${id} had here`,
      value: before?.[field],
    })),
    ...changesOver(datings, localPlayersBy(earlier), localPlayersBy(all)).map((change) => ({
      field: OPTIONAL_PARTY_COLUMNS.residualBalanceGroup,
      message: `the local player of ${id} changes from ${change.before} to ${change.after} ${change.when}`,
    })),
  ];
}

/** The months at which something can differ from the month before. */
function turningPoints(dates: readonly (Month | undefined)[], published: PublishedMonths): Dating[] {
  const aroundPublished = [...published.keys()].flatMap((month) => [month, addMonths(month, 1)]);
  const months = sortedUnique([BEGINNING, ...dates.filter((date) => date !== undefined), ...aroundPublished]);
  return months.map((month) => ({ month, ownFiles: published.get(month) }));
}

/** One change for each stretch of months that goes from one same value to another. The values are by dating. */
function changesOver(datings: readonly Dating[], before: readonly string[], after: readonly string[]): Change[] {
  const starts = [...datings.keys()].filter(
    (index) => before[index] !== before[index - 1] || after[index] !== after[index - 1],
  );
  const changes = starts
    .map((index, place) => ({
      before: before[index] as string,
      after: after[index] as string,
      when: describeMonths(datings[index]?.month as Month, datings[starts[place + 1] ?? -1]?.month),
    }))
    .filter((change) => change.before !== change.after);
  const byValues = Map.groupBy(changes, (change) => `${change.before}\n${change.after}`);
  const isHeldBack = datings.some(
    ({ ownFiles }, index) => ownFiles && before[index] === after[index] && after[index] !== after[0],
  );
  const note =
    before[0] !== after[0] && isHeldBack ? "; a published month keeps its own unless the change is dated" : "";
  return [...byValues.values()].map((same) => ({
    ...(same[0] as Change),
    when: `${same.map(({ when }) => when).join(" and ")}${note}`,
  }));
}

/** `end` is excluded. */
function describeMonths(first: Month, end: Month | undefined): string {
  if (first === BEGINNING) return end ? `before ${end}` : "for every month";
  if (!end) return `from ${first} on`;
  const last = addMonths(end, -1);
  return first === last ? `for ${first}` : `for ${first} to ${last}`;
}
