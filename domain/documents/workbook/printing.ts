import { strFromU8, strToU8, type Unzipped } from "fflate";
import { invariant } from "../../refusal.ts";

/* The library that writes the workbook has no options for these parts of it. */

const FIT_TO_PAGE = '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>';
const MARGINS = '<pageMargins left="0.5" right="0.5" top="0.75" bottom="0.6" header="0.3" footer="0.3"/>';
/** A4 across, one page wide and as many long as it takes. */
const PAGE = '<pageSetup paperSize="9" orientation="landscape" fitToWidth="1" fitToHeight="0"/>';

interface PrintedSheet {
  readonly sheet: string;
  /** The last of them holds the headings. */
  readonly stickyRowsCount: number;
}

/** Every sheet prints one page across, with the title and its headings on each page. */
export function setUpForPrinting(files: Unzipped, title: string, sheets: readonly PrintedSheet[]): Unzipped {
  const changed = { ...files };
  const replace = (name: string, part: RegExp, by: (found: string) => string): void => {
    const xml = strFromU8(changed[name] as Uint8Array);
    invariant(part.test(xml), `${name} of the workbook has no ${part.source}`);
    changed[name] = strToU8(xml.replace(part, by));
  };
  // In a header, `&L` and `&R` begin its left and right part, `&A` is the sheet's name and `&P` the page.
  const header = escaped(`&L${title.replaceAll("&", "&&")}&R&A, &P / &N`);
  for (const index of sheets.keys()) {
    const name = `xl/worksheets/sheet${index + 1}.xml`;
    replace(name, /<worksheet[^>]*>/, (start) => `${start}${FIT_TO_PAGE}`);
    replace(
      name,
      /<\/sheetData>/,
      (end) => `${end}${MARGINS}${PAGE}<headerFooter><oddHeader>${header}</oddHeader></headerFooter>`,
    );
  }
  const repeated = sheets.map(
    ({ sheet, stickyRowsCount: row }, index) =>
      `<definedName name="_xlnm.Print_Titles" localSheetId="${index}">'${escaped(sheet)}'!$${row}:$${row}</definedName>`,
  );
  replace("xl/workbook.xml", /<definedNames\/>/, () => `<definedNames>${repeated.join("")}</definedNames>`);
  return changed;
}

function escaped(text: string): string {
  return text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
