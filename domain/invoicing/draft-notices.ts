import type { InfoRow, LabelRow, Notices } from "../billing/invoice-details.ts";
import { described, fittedId, NOTE_LENGTH, shortened } from "./fitting.ts";
import type { Invoice } from "./schema/document.ts";
import { splitIntoLines } from "./text-lines.ts";
import { plainText } from "./wording.ts";

const IDENTIFIER_LENGTH = 22;
const TITLE_LENGTH = 120;
const POSITIONS_IN_ONE = 10;

export function draftNotices({ labels, infos }: Notices): Pick<Invoice, "Labeling" | "CustomerInfo"> {
  return { Labeling: labels.map(labelOf), CustomerInfo: infos.flatMap(informationOf) };
}

function labelOf(rows: readonly LabelRow[]): Invoice["Labeling"][number] {
  const { short, notes } = described((rows[0] as LabelRow).label);
  return {
    LabelKind: short,
    AddInformation: [],
    AdditionalText: notes,
    LabelPosition: rows.map(({ unit, source, value }) => ({
      LabelingUOM: unit,
      EnergySourceType: plainText(source),
      LabelValue: value,
    })),
  };
}

/** A long paragraph goes on in further positions, and many positions in a further element. */
function informationOf(rows: readonly InfoRow[]): Invoice["CustomerInfo"] {
  const { info, type } = rows[0] as InfoRow;
  const positions = rows
    .flatMap(({ title, text }) => splitIntoLines(plainText(text), NOTE_LENGTH).map((part) => ({ title, part })))
    .map(({ title, part }, index) => ({
      LineNumber: String(index + 1),
      CustomerInfoTitle: shortened(title, TITLE_LENGTH),
      text: part,
    }));
  const groups = Map.groupBy(positions, (_, index) => Math.floor(index / POSITIONS_IN_ONE));
  return Array.from(groups.values(), (CustomerInfoPosition) => ({
    CustomerInfoType: plainText(type),
    CustomerInfoIdentifier: fittedId(info, IDENTIFIER_LENGTH),
    CustomerInfoPosition,
  }));
}
