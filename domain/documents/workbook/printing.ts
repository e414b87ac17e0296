import type { Unzipped } from "fflate";
import { escaped, replaceIn } from "./parts.ts";

const FIT_TO_PAGE = '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>';
const MARGINS = '<pageMargins left="0.5" right="0.5" top="0.75" bottom="0.6" header="0.3" footer="0.3"/>';
/** A4 across, one page wide and as many long as it takes. */
const PAGE = '<pageSetup paperSize="9" orientation="landscape" fitToWidth="1" fitToHeight="0"/>';

/** Every sheet prints one page across, with the title and its headings on each page. */
export function setUpForPrinting(files: Unzipped, title: string, sheets: readonly string[]): void {
  // In a header, `&L` and `&R` begin its left and right part, `&A` is the sheet's name and `&P` the page.
  const header = escaped(`&L${title.replaceAll("&", "&&")}&R&A, &P / &N`);
  for (const index of sheets.keys()) {
    const name = `xl/worksheets/sheet${index + 1}.xml`;
    replaceIn(files, name, /<worksheet[^>]*>/, (start) => `${start}${FIT_TO_PAGE}`);
    replaceIn(
      files,
      name,
      /<\/sheetData>/,
      (end) => `${end}${MARGINS}${PAGE}<headerFooter><oddHeader>${header}</oddHeader></headerFooter>`,
    );
  }
  const repeated = sheets.map(
    (sheet, index) =>
      `<definedName name="_xlnm.Print_Titles" localSheetId="${index}">'${escaped(sheet)}'!$1:$1</definedName>`,
  );
  replaceIn(files, "xl/workbook.xml", /<definedNames\/>/, () => `<definedNames>${repeated.join("")}</definedNames>`);
}
