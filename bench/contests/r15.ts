import { SaxesParser } from "saxes";
import { seeded } from "../../cli/demo/random.ts";
import { type R15Reading, writeR15 } from "../../domain/formats/r15/write-r15.ts";
import type { LocalDate } from "../../domain/time/local-date.ts";
import { Zone } from "../../domain/time/zone.ts";
import { type Answer, addTo, type Contest, timed } from "../contest.ts";
import { NOW } from "../settling.ts";
import { milliWhIn, readAndValidate } from "./reading.ts";

const POINTS = 20_000;
const PARIS = Zone.named("Europe/Paris");
/** In `Classe_Mesure`: energy, as against an index. */
const ENERGY = "2";

export function flow(): Buffer {
  const header = { sender: "GRID-0", receiver: "AGENT", createdAt: Date.parse(NOW), zone: PARIS };
  return Buffer.from(writeR15(header, readings()));
}

export function r15(): Contest {
  const bytes = flow();
  const text = bytes.toString();
  return {
    peerName: "saxes",
    millions: bytes.length / 1e6,
    unit: "bytes",
    laps: 7,
    ours: () => readAndValidate("readings.xml", bytes, PARIS),
    peer: async () => (await timed(() => parse(text, ignore, ignore))).seconds,
    peerAnswer: () => totalsOf(text),
  };
}

function readings(): R15Reading[] {
  const random = seeded("readings");
  return Array.from({ length: POINTS }, (_, index) => ({
    meteringPoint: String(99_000_000_000_000 + index),
    readingId: `R${index}`,
    from: "2024-10-01" as LocalDate,
    to: "2024-11-01" as LocalDate,
    kwh: 50 + Math.floor(random() * 900),
    previousIndex: Math.floor(random() * 90_000),
  }));
}

function ignore(): void {}

function parse(xml: string, onText: (text: string) => void, onClose: (tag: { name: string }) => void): void {
  const parser = new SaxesParser();
  parser.on("opentag", ignore);
  parser.on("text", onText);
  parser.on("closetag", onClose);
  parser.write(xml).close();
}

function totalsOf(xml: string): Answer {
  const totals = new Map<string, number>();
  const latest = new Map<string, string>();
  let text = "";
  const onText = (found: string): void => {
    text = found;
  };
  parse(xml, onText, ({ name }) => {
    latest.set(name, text);
    if (name !== "Classe_Temporelle_Distributeur" || latest.get("Classe_Mesure") !== ENERGY) return;
    addTo(totals, latest.get("Id_PRM") as string, milliWhIn(latest.get("Valeur") as string));
  });
  return totals;
}
