import { type Content, Html, markup } from './markup.js';

const STYLE = `
:root { color-scheme: light; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body { font: 15px/1.5 system-ui, sans-serif; color: #22262b; background: #fff;
  max-width: 860px; margin: 2.5rem auto; padding: 0 1rem; }
h1 { font-size: 1.7rem; line-height: 1.2; margin: 0; overflow-wrap: anywhere; }
h2 { font-size: 1.15rem; margin: 2.2rem 0 .6rem; border-bottom: 1px solid #d5d9de; }
h3 { font-size: 1rem; margin: 1.2rem 0 .4rem; overflow-wrap: anywhere; }
h2, h3 { break-after: avoid; }
p { margin: .4rem 0; overflow-wrap: anywhere; }
header p, figcaption, dt, .aside { color: #535b65; }
figure { margin: .8rem 0; break-inside: avoid; }
figcaption, .aside { font-size: .87rem; }
svg { display: block; width: 100%; height: auto; }
pre, .source td { font: 12px/1.45 ui-monospace, Menlo, Consolas, monospace; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; tab-size: 8; }
.command { background: #f3f5f7; padding: .6rem .8rem; border-radius: 4px; }
.wide { overflow-x: auto; margin: .6rem 0; }
table { border-collapse: collapse; font-size: .87rem; font-variant-numeric: tabular-nums; }
th, td { padding: .15rem .55rem; text-align: left; vertical-align: top; }
thead th { border-bottom: 1px solid #6b7280; vertical-align: bottom; }
tbody td { border-bottom: 1px solid #e8eaed; }
tr { break-inside: avoid; }
.figure { text-align: right; }
td.figure { white-space: nowrap; }
.marked, .loaded { background: #fbe9c6; font-weight: 600; }
dd { margin: 0; }
.headline { display: flex; flex-wrap: wrap; gap: .6rem; margin: 1.4rem 0; }
.headline div { flex: auto; background: #f3f5f7; border-radius: 4px; padding: .5rem .7rem; }
.headline dt { font-size: .8rem; }
.headline dd { font-size: 1.2rem; font-weight: 600; }
.settings { columns: 250px; column-gap: 2rem; font-size: .8rem; }
.settings div { display: flex; justify-content: space-between; gap: 1rem; break-inside: avoid;
  border-bottom: 1px solid #e8eaed; }
.settings dd { overflow-wrap: anywhere; text-align: right; }
.steps { break-inside: avoid; }
.steps td, .steps th { border: 1px solid #d5d9de; min-width: 1.5rem; height: 1.4rem;
  padding: .1rem .3rem; text-align: center; white-space: nowrap; }
.steps th[scope=row] { text-align: left; font-weight: 400; }
.steps tbody { border-top: 2px solid #6b7280; }
.source { width: 100%; }
.source td, .source th { padding: 0 .35rem; font-size: 11.5px; }
.source td { border: 0; }
.source .code { white-space: pre-wrap; overflow-wrap: anywhere; tab-size: 8; width: 100%; }
.source .share { background: linear-gradient(to left, #f6cf85 var(--share), transparent 0); }
@page { margin: 16mm; }
@media print {
  body { max-width: none; margin: 0; padding: 0; font-size: 12px; }
    svg { width: 88%; margin: auto; }
  table, figcaption, .aside, .headline dt, .settings { font-size: 10px; }
  .headline dd { font-size: 14px; }
  .settings { columns: 200px; column-gap: 1rem; }
  .source td, .source th { font-size: 8.5px; }
  .wide { overflow: visible; }
}
`;

/** A whole page. It has no script and loads nothing, and its security policy holds it to that. */
export function page(title: string, subtitle: string, ...body: Content[]): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${new Html(STYLE)}</style>
</head>
<body>
<header><h1>${title}</h1><p>${subtitle}</p></header>
<main>${body}</main>
</body>
</html>
`.text;
}
