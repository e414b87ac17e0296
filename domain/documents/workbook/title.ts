import { strToU8, type Unzipped } from "fflate";
import { escaped, replaceIn } from "./parts.ts";

/* Programs expect the headings in row 1, so the title is in no cell. It is a text box on the upper part of that row. */

/** In points. The first sheet's headings are higher by this much. */
export const TITLE_HEIGHT = 46;

const EMU_PER_POINT = 12_700;
const SCHEMAS = "http://schemas.openxmlformats.org";
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>';

export interface Title {
  readonly title: string;
  readonly subtitle: string;
}

/** Also as the document's property. `columns` are those of the first sheet. */
export function addTitle(files: Unzipped, title: Title, columns: number): void {
  const add = (name: string, contentType: string, xml: string): void => {
    files[name] = strToU8(`${DECLARATION}${xml}`);
    const override = `<Override ContentType="application/vnd.openxmlformats-${contentType}+xml" PartName="/${name}"/>`;
    replaceIn(files, "[Content_Types].xml", /<\/Types>/, (end) => `${override}${end}`);
  };
  const relate = (name: string, type: string, target: string): void => {
    const relationship = `<Relationship Id="rId-title" Type="${SCHEMAS}/${type}" Target="${target}"/>`;
    replaceIn(files, name, /<\/Relationships>/, (end) => `${relationship}${end}`);
  };
  add("docProps/core.xml", "package.core-properties", propertiesOf(title));
  relate("_rels/.rels", "package/2006/relationships/metadata/core-properties", "docProps/core.xml");
  add("xl/drawings/drawing1.xml", "officedocument.drawing", textBoxOf(title, columns));
  relate(
    "xl/worksheets/_rels/sheet1.xml.rels",
    "officeDocument/2006/relationships/drawing",
    "../drawings/drawing1.xml",
  );
  replaceIn(files, "xl/worksheets/sheet1.xml", /<\/worksheet>/, (end) => `<drawing r:id="rId-title"/>${end}`);
}

function propertiesOf({ title }: Title): string {
  const namespaces = `xmlns:cp="${SCHEMAS}/package/2006/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/"`;
  return `<cp:coreProperties ${namespaces}><dc:title>${escaped(title)}</dc:title></cp:coreProperties>`;
}

function textBoxOf({ title, subtitle }: Title, columns: number): string {
  const corner = (column: number, points: number): string =>
    `<col>${column}</col><colOff>0</colOff><row>0</row><rowOff>${points * EMU_PER_POINT}</rowOff>`;
  const fill = (colour: string): string => `<a:solidFill><a:srgbClr val="${colour}"/></a:solidFill>`;
  const line = (words: string, style: string): string =>
    `<a:p><a:r><a:rPr ${style}>${fill("14507A")}<a:latin typeface="Calibri"/></a:rPr><a:t>${escaped(words)}</a:t></a:r></a:p>`;
  return [
    `<wsDr xmlns="${SCHEMAS}/drawingml/2006/spreadsheetDrawing" xmlns:a="${SCHEMAS}/drawingml/2006/main">`,
    `<twoCellAnchor><from>${corner(0, 0)}</from><to>${corner(columns, TITLE_HEIGHT)}</to>`,
    '<sp><nvSpPr><cNvPr id="2" name="Title"/><cNvSpPr txBox="1"/></nvSpPr>',
    `<spPr><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>${fill("FFFFFF")}</spPr>`,
    `<txBody><a:bodyPr lIns="36000"/>${line(title, 'sz="1600" b="1"')}${line(subtitle, 'sz="1100"')}</txBody>`,
    "</sp><clientData/></twoCellAnchor></wsDr>",
  ].join("");
}
