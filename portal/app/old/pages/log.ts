import type { Me } from "../api.ts";
import type { Child } from "../dom.ts";
import { h } from "../dom.ts";
import { heading } from "../parts/blocks.ts";
import { logTable } from "../parts/decisions.ts";

export async function logPage(me: Me): Promise<Child> {
  return [
    heading("Log", { below: "Who decided what, when and why." }),
    h("div", { class: "card" }, await logTable(me)),
  ];
}
