import { readdir } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join, resolve, sep } from "node:path";
import { Refusal } from "../../domain/refusal.ts";
import type { Month } from "../../domain/time/local-date.ts";
import { clearing } from "../init/clearing.ts";
import { community } from "../init/community.ts";
import { grid } from "../init/grid.ts";
import { monthFor, stepsOf } from "../init/plan.ts";
import type { Template, TemplateFile, TemplateName } from "../init/template.ts";
import { DEFAULT_FOLDER, holdsMarket, type Invocation, type Outcome, WrongUsage } from "../invocation.ts";
import { saveFile } from "../local-files.ts";
import { paragraphs, table } from "../text/layout.ts";
import { commandLine } from "../text/shell.ts";

const TEMPLATES: Readonly<Record<TemplateName, Template>> = { community, grid, clearing };

interface InitOptions {
  readonly template: TemplateName;
  readonly month?: Month;
}

export async function action(cli: Invocation, folder: string, options: InitOptions): Promise<Outcome> {
  if (cli.options.stack !== undefined)
    throw new WrongUsage("The templates issue invoices to invented people, so they are only for an embedded market.");
  const template = TEMPLATES[options.template];
  // A clock that is ahead would only give simulated invoices.
  const now = cli.options.now === undefined || cli.isSimulated ? undefined : cli.clock();
  const month = monthFor(template, now ?? new Date(), options.month);
  const input = within(folder, "input");
  const reports = within(folder, "reports");
  for (const path of [input, reports]) await refuseIfInUse(path);
  const data = marketFolder(cli, folder);
  if (`${resolve(cli.folder)}${sep}`.startsWith(`${resolve(input)}${sep}`))
    throw new WrongUsage(`--data must lie outside ${input}, all of which is uploaded.`);

  const files = filesOf(template, month);
  for (const { name, content } of files) await saveFile(join(input, name), content, { flags: "wx" });

  const steps = stepsOf(template, month, { input, reports }).map(({ purpose, words, on = now?.toISOString() }) => ({
    purpose,
    words: [...words, ...(data ? ["--data", data] : []), ...(on ? ["--now", on] : [])],
  }));
  const json = {
    template: options.template,
    month,
    data: data ?? DEFAULT_FOLDER,
    files: files.map(({ name }) => join(input, name)),
    reports,
    commands: steps.map(({ words }) => words),
  };
  const text = paragraphs(
    `The files for ${month} are in ${input}. Every name, id, price and value in them is invented.`,
    table(
      ["file", "holds"],
      files.map(({ name, about }) => [name, about]),
    ),
    cli.isSimulated && "These commands go by the real clock and not by --now, so that the invoices are not simulated.",
    data !== cli.options.data && `${DEFAULT_FOLDER} already holds a market, so these commands begin another.`,
    "From this folder, these commands lead to the invoices:",
    steps.map(({ purpose, words }) => `  # ${purpose}\n  ${commandLine([...programWords(), ...words])}`).join("\n"),
    `The invoices are then under ${join(reports, "parties")}.\nTo go on with your own data, read ${tutorialOf(options.template)}`,
  );
  return { json, text };
}

/** A folder is uploaded in the order of its names, so the tables are numbered. */
function filesOf({ settings, tables }: Template, month: Month): TemplateFile[] {
  return [
    { name: "market.json", about: "the settings", content: `${JSON.stringify(settings, undefined, 2)}\n` },
    ...tables(month).map((file, index) => ({ ...file, name: `${index + 1}-${file.name}` })),
  ];
}

/** A path that no command takes for an option. */
function within(folder: string, name: string): string {
  const path = join(folder, name);
  return path.startsWith("-") ? `.${sep}${path}` : path;
}

async function refuseIfInUse(path: string): Promise<void> {
  const names = await readdir(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOENT") return [];
    const cause = error.code === "ENOTDIR" ? "a file is where a folder is needed" : error.code;
    throw new Refusal(`${path} cannot be written: ${cause}.`);
  });
  if (names.length > 0)
    throw new Refusal(`${path} already holds files, and none is written over. Name another folder.`);
}

/** The commands' `--data`, if they need one. Invented parties and invoices must not get into a market that exists. */
function marketFolder(cli: Invocation, folder: string): string | undefined {
  const { data } = cli.options;
  if (!holdsMarket(cli.folder)) return data;
  const own = data ?? within(folder, "market");
  if (holdsMarket(own)) throw new Refusal(`${own} already holds a market. A template needs a new one: change --data.`);
  return own;
}

function tutorialOf(name: TemplateName): string {
  const manifest = createRequire(import.meta.url).resolve("gridsettle/package.json");
  return join(dirname(manifest), "docs", `tutorial-${name}.md`);
}

/** How the user has called the program, so that the printed lines can be pasted. */
function programWords(): string[] {
  const { npm_lifecycle_event: script } = process.env;
  if (script === "gridsettle") return ["npm", "run", "-s", "gridsettle", "--"];
  return script === "npx" ? ["npx", "gridsettle"] : ["gridsettle"];
}
