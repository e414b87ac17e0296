import type { Batch } from "../../domain/intake/collector.ts";
import type { Place, Problem } from "../../domain/intake/problems.ts";
import type { Party } from "../../domain/market/master-data.ts";
import { groupMistypedAs, nearestClause, nearestId, nearestParty } from "../../domain/market/nearest-id.ts";
import { isOfParty, type Reference, referencesOfRecord, referencesOfSeries } from "../../domain/market/references.ts";
import type { PointData } from "../../domain/metering/point-data.ts";
import { sortedUnique } from "../../domain/ordering.ts";
import { listChanges, monthsWith } from "../../storage/changes.ts";
import { readMarketSeries } from "../../storage/market-series.ts";
import { nearestPoint } from "../../storage/nearest-point.ts";
import type { Table } from "../../storage/platform/table.ts";
import { readTypicalDays } from "../../storage/registers.ts";
import type { AdmissionContext } from "./admission.ts";
import type { MarketFacts } from "./market-facts.ts";

/** Each search reads every shard. */
const MOST_POINTS_SEARCHED = 5;
/** A column that slipped can make every row's id a new one. */
const MOST_IDS_COMPARED = 100;

type Use = Reference & { readonly place: Place };

/** Warns of the ids that a file uses and nobody has registered. It waits for the end, since the file may register them itself. */
export class UnregisteredIds {
  readonly #table: Table;
  readonly #facts: MarketFacts;
  readonly #context: AdmissionContext;
  /** The first use of each id. Of points, only of those that are not known. */
  readonly #uses = new Map<string, Use>();
  readonly #ownParties = new Map<string, Party>();
  readonly #ownPoints = new Set<string>();
  readonly #ownProfiles = new Set<string>();

  constructor(table: Table, facts: MarketFacts, context: AdmissionContext) {
    this.#table = table;
    this.#facts = facts;
    this.#context = context;
  }

  /** What the file itself registers. */
  get own(): { readonly parties: ReadonlyMap<string, Party>; readonly points: ReadonlySet<string> } {
    return { parties: this.#ownParties, points: this.#ownPoints };
  }

  /** `known` has the stored master data of the batch's points. */
  add({ blocks, records }: Batch, known: ReadonlyMap<string, PointData>): void {
    const note = (references: readonly Reference[], place: Place): void => {
      for (const reference of references) {
        if (reference.to === "point" && known.get(reference.id)?.rows.length) continue;
        const key = `${reference.field}#${reference.id}`;
        if (!this.#uses.has(key)) this.#uses.set(key, { ...reference, place });
      }
    };
    for (const { key } of blocks) {
      if (key.kind === "profile") this.#ownProfiles.add(key.profile);
      note(referencesOfSeries(key), {});
    }
    for (const { record, place } of records) {
      if (record.type === "party") this.#ownParties.set(record.party.id, record.party);
      if (record.type === "meteringPoint") this.#ownPoints.add(record.row.meteringPoint);
      if (record.type === "typicalDays") this.#ownProfiles.add(record.table.profile);
      note(referencesOfRecord(record), place);
    }
  }

  async warnings(): Promise<Problem[]> {
    const uses = [...this.#uses.values()];
    const of = (to: Reference["to"]): Use[] => uses.filter((use) => use.to === to);
    return [
      ...(await this.#ofParties([...uses.filter(isOfParty), ...of("counterparty")])),
      ...(await this.#ofProfiles(of("profile"))),
      ...(await this.#ofPoints(of("point"))),
    ];
  }

  async #ofParties(uses: readonly Use[]): Promise<Problem[]> {
    if (uses.length === 0) return [];
    const parties = new Map([...(await this.#facts.parties()), ...this.#ownParties]);
    const unknown = uses.filter(({ id }) => !parties.has(id));
    return unknown.flatMap((use, index) => {
      if (isOfParty(use)) {
        const nearest = index < MOST_IDS_COMPARED ? nearestParty(use.id, parties, use.to) : undefined;
        return warningOf(use, "the party is not registered yet", nearest);
      }
      const group = groupMistypedAs(use.id, parties);
      return group ? warningOf(use, "the party is not registered, so the trade counts as external", group) : [];
    });
  }

  async #ofProfiles(uses: readonly Use[]): Promise<Problem[]> {
    if (uses.length === 0) return [];
    const profiles = await this.#profilesUpTo(uses.map(({ id }) => id));
    const unknown = uses.filter(({ id }) => !profiles.has(id));
    return unknown.map((use, index) => {
      const nearest = index < MOST_IDS_COMPARED ? nearestId(use.id, sortedUnique(profiles)) : undefined;
      return warningOf(
        use,
        "the profile is not registered yet, and a run that needs it is blocked until it is",
        nearest,
      );
    });
  }

  /** The market's profiles. It stops reading once it has found all that are wanted. */
  async #profilesUpTo(wanted: readonly string[]): Promise<Set<string>> {
    const { accepted } = this.#facts;
    const [tables, changes] = await Promise.all([readTypicalDays(this.#table, accepted), listChanges(this.#table)]);
    const profiles = new Set([...this.#ownProfiles, ...tables.keys()]);
    for (const month of monthsWith(changes, "profile").reverse()) {
      if (wanted.every((profile) => profiles.has(profile))) break;
      for await (const { key } of readMarketSeries(this.#table, "profile", [month], accepted))
        profiles.add(key.profile);
    }
    return profiles;
  }

  /** A partner is shown no point but of its own grid. */
  async #ofPoints(uses: readonly Use[]): Promise<Problem[]> {
    const { shards, partner } = this.#context;
    const search = { table: this.#table, shards, filter: this.#facts.accepted, gridOperator: partner?.party.id };
    const hasPoints = partner?.party.roles.includes("grid_operator") ?? true;
    const warnings: Problem[] = [];
    for (const [index, use] of uses.filter(({ id }) => !this.#ownPoints.has(id)).entries()) {
      const nearest = hasPoints && index < MOST_POINTS_SEARCHED ? await nearestPoint(search, use.id) : undefined;
      warnings.push(warningOf(use, "the point is not registered yet; runs leave its values out until it is", nearest));
    }
    return warnings;
  }
}

function warningOf({ place, field, id }: Use, message: string, nearest: string | undefined): Problem {
  return { ...place, field, value: id, message: `${message}${nearestClause(nearest)}` };
}
