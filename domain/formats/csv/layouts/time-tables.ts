import { type ColumnRule, type Layout, unused } from "../layout.ts";
import type { Habits } from "../time-table/blocks.ts";
import { TimeTableReader } from "../time-table/read-time-table.ts";
import { finestTable } from "../time-table/side-by-side.ts";
import { EUR_PER_MWH, KWH, PRICE_UNIT, PRICE_WORD } from "../units.ts";

/** One publisher's way of writing time. All else is the same for every table of times and values. */
interface Source extends Habits, Omit<Layout, "open" | "columns"> {
  /** Of `start`, `end` and `stamp`, each with its `_time` if that has a column of its own. */
  readonly columns: Record<string, ColumnRule>;
}

const time = (heading: RegExp): ColumnRule => ({ heading, holds: "time" });
const maybe = (heading: RegExp): ColumnRule => ({ heading, holds: "time", optional: true });
const numbers = (heading: RegExp): ColumnRule => ({ heading, holds: "number", many: true });
/** One of these headings, with or without a zone behind it. */
const timeNamed = (...names: RegExp[]): RegExp =>
  new RegExp(
    `^(${names.map(({ source }) => source).join("|")})( (utc|gmt)( \\d\\d?)?| (cet|cest|mez|mesz)( cest| mesz)?| eet( eest)?| wet( west)?)?$`,
  );

const STATUS = /^(status|qualita?e?t|quality|validatiestatus|validation status|statut|nature|messwert val)\b/;
const SUBSTITUTE = /^ersatzwert\b/;
const DATE = timeNamed(/datum|date|liefertag|delivery (day|date)/);
const START = timeNamed(
  /start|beginn?|anfang|von|from|van|debut|start(datum|zeit|uhrzeit)|(start|begin) ?(date|time|timestamp|datetime)/,
  /(datum|zeit|uhrzeit) von|(date|time) from|(delivery|interval|period) start|date (de )?debut/,
);
const END = timeNamed(
  /ende?|bis|to|until|tot|fin|end(datum|zeit|uhrzeit)|end ?(date|time|timestamp|datetime)/,
  /(datum|zeit|uhrzeit) bis|(date|time) to|(delivery|interval|period) end|date (de )?fin/,
);
const STAMP = timeNamed(
  /datum ?(und )?(uhr)?zeit|date ?(and |et )?(time|heure)|time ?stamp|zeitstempel( string)?|(ablese)?zeitpunkt/,
  /horodate( .*)?/,
);
const TIME = timeNamed(/zeit|uhrzeit|time|heure|tijd/);
const INTERVAL = timeNamed(/zeitraum|(delivery )?period|interval|quarter|mtu/);
const END_OF_INTERVAL = maybe(/^(zeit bis|bis|enduhrzeit|end time)$/);
const VALUE = [
  /\b([km]?whe?|[km]?w|[km]?varh?)\b|\bat\d{6}|\b1 1 [12] 2?[89] \d\b|^day ?ahead\b/,
  /^(verbrauch|einspeis|leistung|valeur|eas [fdt]|rest(netz)?(bezug|lieferung|verbrauch)|gemeinschaftsnutzung)/,
  /^(eigendeckung|(gemessener? )?gesamt(verbrauch|erzeugung))/,
  /^(volume|value|(mess)?wert|(netz)?bezug|erzeugung|consumption|generation)$/,
  PRICE_UNIT,
  PRICE_WORD,
];

const METER = { isOfMeter: true, decimalMark: "," } as const;
const AUSTRIAN = { ...METER, zone: "Europe/Vienna" };
const LINZ = { ...AUSTRIAN, format: "linz-netz-csv", title: "Linz Netz" };
const LINZ_TIMES = { start: time(/^datum von$/), end: time(/^datum bis$/) };
const FLUVIUS = {
  ...METER,
  format: "fluvius-csv",
  title: "Fluvius",
  zone: "Europe/Brussels",
  dateOrder: "dmy",
} as const;
const ENEDIS = { ...METER, format: "enedis-csv", title: "Enedis", zone: "Europe/Paris", dateOrder: "dmy" } as const;
const ENEDIS_VALUE = numbers(/^valeur en k?(wh?|va)$/);
const OTHER = { format: "meter-export-csv", title: "times and values" };

const SOURCES: readonly Source[] = [
  {
    format: "apg-prices-csv",
    title: "APG prices",
    columns: { start: time(/^(zeit von|time from)\b/), end: time(/^(zeit bis|time to)\b/), price: numbers(PRICE_UNIT) },
  },
  {
    format: "entsoe-prices-csv",
    title: "ENTSO-E prices",
    dateOrder: "dmy",
    decimalMark: ".",
    columns: {
      stamp: time(/^(mtu|isp|imbalance settlement period|balancing time unit|time interval|time (cet|utc))\b/),
      price: numbers(PRICE_UNIT),
      notes: unused(/^(bzn|status|situation|total imbalance|intraday period)\b/),
    },
  },
  {
    format: "elia-prices-csv",
    title: "Elia prices",
    zone: "Europe/Brussels",
    decimalMark: ".",
    marks: "start",
    unit: EUR_PER_MWH,
    columns: {
      stamp: time(/^date ?time$/),
      step: { heading: /^resolution ?code$/ },
      price: numbers(/^((positive|negative) ?)?imbalance ?price$/),
      validation: { heading: /^quality ?status$/, optional: true },
      components: unused(/^(net ?regulation|system ?imbalance|alpha|marginal|ace$|area control|strategic|calculated)/),
    },
  },
  {
    format: "wiener-netze-csv",
    title: "Wiener Netze",
    ...AUSTRIAN,
    // Many publishers have these columns, and Wiener Netze leaves nothing unsaid.
    isOfMeter: false,
    columns: { start: time(/^datum$/), start_time: time(/^(zeit )?von$/), end_time: END_OF_INTERVAL },
  },
  {
    format: "wiener-netze-csv",
    title: "Wiener Netze",
    ...AUSTRIAN,
    marks: "end",
    columns: { stamp: time(/^ende ablesezeitraum$/) },
  },
  { format: "netz-noe-csv", title: "Netz NÖ", ...AUSTRIAN, marks: "end", columns: { stamp: time(/^messzeitpunkt$/) } },
  { ...LINZ, columns: { ...LINZ_TIMES, substitute: { heading: SUBSTITUTE, many: true } } },
  { ...LINZ, columns: { ...LINZ_TIMES, value: numbers(/^(energiemenge|leistung) in\b/) } },
  // Many publishers have these times, so they alone do not show a meter's consumption.
  { ...LINZ, isOfMeter: false, columns: LINZ_TIMES },
  {
    format: "salzburg-netz-csv",
    title: "Salzburg Netz",
    ...AUSTRIAN,
    decimalMark: undefined,
    marks: "start",
    columns: { stamp: time(/^datum( und uhrzeit)?$/), status: { heading: STATUS, many: true } },
  },
  {
    format: "kaernten-netz-csv",
    title: "Kärnten Netz",
    ...AUSTRIAN,
    marks: "start",
    columns: { stamp: time(/^datum$/), stamp_time: time(/^zeit$/), status: { heading: STATUS, many: true } },
  },
  // Days as Linz Netz names them.
  { ...OTHER, ...AUSTRIAN, columns: { stamp: time(/^datum$/), value: numbers(/^energiemenge in\b/) } },
  {
    format: "stromnetz-graz-csv",
    title: "Stromnetz Graz",
    ...AUSTRIAN,
    marks: "end",
    unit: KWH,
    columns: { stamp: time(/^ablesezeitpunkt$/), indexes: numbers(/^za?e?hlerstand /) },
  },
  {
    format: "ikb-csv",
    title: "IKB",
    ...AUSTRIAN,
    marks: "end",
    unit: KWH,
    columns: { stamp: time(/^datum$/), value: numbers(/^at005100\w{25} ab /) },
  },
  {
    format: "tinetz-csv",
    title: "TINETZ",
    ...AUSTRIAN,
    narrow: finestTable,
    columns: { start: { ...time(/^date from$/), many: true }, end: { ...time(/^date to$/), many: true } },
  },
  {
    format: "meter-export-csv",
    title: "Ebner Strom",
    ...AUSTRIAN,
    marks: "end",
    columns: { stamp: time(/^zeitstempel string$/), shown: { heading: /^angezeigter zeitraum$/ } },
  },
  {
    ...OTHER,
    isOfMeter: true,
    columns: {
      start: time(/^(beginn der messreihe|\w+zeitraum beginn)$/),
      end: maybe(/^(ende der messreihe|\w+zeitraum ende)$/),
    },
  },
  {
    ...FLUVIUS,
    columns: {
      start: time(/^(van datum|from date)$/),
      start_time: time(/^(van tijdstip|from time)$/),
      end: maybe(/^(tot datum|(until|to) date)$/),
      end_time: maybe(/^(tot tijdstip|(until|to) time)$/),
    },
  },
  {
    ...FLUVIUS,
    decimalMark: ".",
    isLocalDespiteZ: true,
    columns: {
      start: time(/^datum startuur$/),
      household: unused(/^(datum|contract categorie|.* indicator)$/),
    },
  },
  {
    ...ENEDIS,
    // Its values are whole watts, so a mark in them is not Enedis's.
    decimalMark: undefined,
    marks: "end",
    columns: {
      stamp: time(/^horodate( iso)?( fin de pas)?$/),
      period_start: maybe(/^date de debut$/),
      period_end: maybe(/^date de fin$/),
      checks: unused(/^(indice de vraisemblance|etat complementaire)$/),
    },
  },
  {
    ...ENEDIS,
    decimalMark: undefined,
    columns: {
      stamp: time(/^date$/),
      period_start: time(/^date de debut$/),
      period_end: time(/^date de fin$/),
      quantity: { heading: /^grandeur physique$/ },
      method: unused(/^mode de calcul$/),
    },
  },
  { ...ENEDIS, columns: { start: time(/^debut$/), end: time(/^fin$/), value: ENEDIS_VALUE } },
  { ...ENEDIS, columns: { stamp: time(/^date$/), value: ENEDIS_VALUE } },
  {
    ...OTHER,
    columns: {
      start_time: maybe(/^(startuhrzeit|start time)$/),
      end_time: maybe(/^(enduhrzeit|end time)$/),
      start: time(START),
      end: maybe(END),
    },
  },
  { ...OTHER, columns: { start: time(START), end: maybe(END) } },
  { ...OTHER, columns: { start: time(DATE), start_time: time(START), end_time: maybe(END) } },
  { ...OTHER, marks: "end", columns: { stamp: time(/^(end|ende)$/) } },
  { ...OTHER, columns: { stamp: time(DATE), stamp_time: time(STAMP), repeated: unused(TIME) } },
  { ...OTHER, columns: { stamp: time(STAMP), repeated: unused(TIME) } },
  ...[TIME, INTERVAL].flatMap((heading): Source[] => [
    { ...OTHER, columns: { stamp: time(DATE), stamp_time: maybe(heading) } },
    { ...OTHER, columns: { stamp: time(heading) } },
  ]),
];

const SHARED_COLUMNS: Record<string, ColumnRule> = {
  status: { heading: STATUS, optional: true, many: true },
  substitute: { heading: SUBSTITUTE, optional: true, many: true },
  metering_point: {
    heading: /^(ean( code| id)?|za?e?hlpunkt(nummer|bezeichnung)?|(identifiant )?prm)$/,
    optional: true,
  },
  register: { heading: /^(direction|(energie)?richtung|obis ?(code)?|grandeur metier)$/, optional: true },
  quantity: { heading: /^grandeur physique$/, optional: true },
  unit: { heading: /^(einheit|eenheid|unite|abrechnungsmasseinheit)$/, optional: true },
  step: { heading: /^(messintervall|pas|pas en minutes|resolution ?(code)?)$/, optional: true },
  zone: { heading: /^(zeitzone( von)?|time ?zone)$/, optional: true },
  dial: { heading: /^cadran$/, optional: true },
  currency: { optional: true },
  area: { heading: /^(bidding zone|gebotszone|country)$/, optional: true },
  sequence: { optional: true },
  remarks: unused(
    /^(meter|meter ?type|omschrijving|description|zeitumstellung|anlage(nnummer)?|tarif|gera?e?tenummer|za?e?hler(nummer)?|etape metier)$/,
  ),
  labels: unused(/^((name|id) der energiegemeinschaft|obis kurzbeschreibung|typ|zeitzone bis|daten(kategorie|typ))$/),
  value: numbers(new RegExp(VALUE.map(({ source }) => source).join("|"))),
};

export const TIME_TABLE_LAYOUTS: readonly Layout[] = SOURCES.map(({ marks, unit, isOfMeter, columns, ...source }) => {
  const value = { ...SHARED_COLUMNS.value, optional: "price" in columns };
  return {
    ...source,
    isForeign: true,
    isTimeTable: true,
    // The source's own rules are tried first, and hold over a shared one of the same name.
    columns: { ...columns, ...SHARED_COLUMNS, value, ...columns },
    open: (sheet) => new TimeTableReader(sheet, { marks, unit, isOfMeter }),
  };
});
