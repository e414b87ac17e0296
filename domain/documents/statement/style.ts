import { html } from "./html.ts";

export const STYLE = html`
:root { color: #1c2733; background: #f3f5f7; font: 15px/1.45 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
* { box-sizing: border-box; print-color-adjust: exact; }
body { max-width: 960px; margin: 24px auto; padding: 36px 44px; background: #fff; overflow-wrap: break-word; }
h1 { margin: 2px 0; font-size: 26px; line-height: 1.2; }
h2 { margin: 0; font-size: 18px; color: #14507a; }
p { margin: 0; }
section { margin-top: 34px; break-inside: avoid; }
footer { margin-top: 34px; padding-top: 10px; border-top: 1px solid #cfd6dd; }
.note { color: #5f6c7a; font-size: 13px; }
section > .note { margin: 2px 0 10px; }
.lead { display: flex; flex-wrap: wrap; gap: 14px 56px; margin: 20px 0 0; padding: 20px 24px; background: #eef3f7; }
.lead dt { font-size: 13px; color: #5f6c7a; }
.lead dd { margin: 0; }
.lead strong { font-size: 26px; line-height: 1.3; white-space: nowrap; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 6px 0 6px 16px; border-bottom: 1px solid #e3e8ec; text-align: right; }
td { white-space: nowrap; }
th:first-child { padding-left: 0; text-align: left; }
thead th { border-color: #14507a; color: #5f6c7a; font-size: 12px; vertical-align: bottom; }
tbody th, tfoot th { font-weight: normal; }
tfoot tr:first-child > * { border-top: 2px solid #cfd6dd; }
tfoot tr:last-child > * { border-bottom: 0; font-weight: bold; }
.chart { display: block; width: 100%; }
.chart text { fill: #5f6c7a; font-size: 12px; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 18px; font-size: 13px; }
@media screen and (max-width: 640px) {
body { margin: 0; padding: 20px 16px; }
table, tbody, tfoot { display: block; }
thead, td:empty { display: none; }
tr { display: flex; flex-wrap: wrap; gap: 2px 18px; padding: 8px 0; border-top: 1px solid #e3e8ec; }
tr > *, tfoot tr:first-child > * { padding: 0; border: 0; text-align: left; }
tbody th { width: 100%; font-weight: bold; }
td:last-child { margin-left: auto; text-align: right; }
td::before { display: block; color: #5f6c7a; font-size: 12px; font-weight: normal; content: attr(data-title); }
.chart { overflow: visible; margin: 8px 0; }
.chart text { font-size: 22px; }
}
@media print { :root { background: none; } body { margin: 0; padding: 0; } }
`;
