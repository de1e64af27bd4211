export const STYLE = `
:root { color-scheme: light dark; --page: #f5f6fa; --card: #fff; --ink: #1b2030; --muted: #586074; --line: #dde0ea;
  --accent: #3f48cc; --tint: #eceefe; --yes: #0b6b43; --yes-tint: #dcf5e8; --no: #b3261e; --no-tint: #fde8e6;
  --maybe: #7d4e00; --maybe-tint: #ffefc7; --mono: ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; }
@media (prefers-color-scheme: dark) {
  :root { --page: #11131b; --card: #1a1d29; --ink: #e7e9f2; --muted: #a3aabe; --line: #323749; --accent: #a5adff;
    --tint: #272c4a; --yes: #72dfab; --yes-tint: #15382a; --no: #ffa59c; --no-tint: #44201e; --maybe: #ffd277;
    --maybe-tint: #40320f; }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
html { scroll-padding-top: 60px; }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; }
header, nav, main, footer { padding-inline: max(16px, 50% - 620px); }
header { padding-block: 24px 8px; background: var(--card); }
footer { padding-block: 32px; color: var(--muted); }
nav { position: sticky; top: 0; z-index: 5; display: flex; gap: 24px; overflow-x: auto; background: var(--card);
  border-bottom: 1px solid var(--line); }
nav a { padding: 10px 0; color: var(--accent); font-weight: 600; text-decoration: none; white-space: nowrap; outline-offset: -3px; }
nav a:hover { text-decoration: underline; }
h1 { margin: 0; font-size: 32px; line-height: 1.2; }
h2 { margin: 28px 0 10px; font-size: 21px; }
h3 { display: inline; margin: 0 6px 0 0; font-size: 16px; }
h4, .eyebrow { margin: 16px 0 0; color: var(--accent); font-size: 12px; font-weight: 700; letter-spacing: .07em; text-transform: uppercase; }
p, .eyebrow { margin: 2px 0; }
code, pre, dt, textarea, .question input, th { font-family: var(--mono); font-size: 12.5px; }
code { padding: 1px 4px; border-radius: 4px; background: var(--tint); color: var(--ink); }
:focus-visible { outline: 3px solid var(--accent); }
.muted { color: var(--muted); font-size: 14px; }
.card { min-width: 0; margin: 10px 0; padding: 12px 16px; border: 1px solid var(--line); border-radius: 10px;
  background: var(--card); overflow-wrap: anywhere; }
.cards { display: flex; flex-wrap: wrap; gap: 14px; margin-top: 12px; }
.cards > .card { flex: 1 1 auto; min-width: min(100%, 480px); margin: 0; }
.cards > .wide, .cards > figure.card { flex-basis: 100%; }
summary { cursor: pointer; }
input, textarea, select { width: 100%; padding: 8px 10px; border: 1px solid var(--muted); border-radius: 7px;
  background: var(--card); color: inherit; }
textarea { resize: vertical; }
select, #search { font: inherit; }
#search { max-width: 310px; }
.tools, .legend { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 16px; }
.legend { margin: 0; padding: 0; list-style: none; color: var(--muted); font-size: 13px; }
.mark { display: inline-block; width: 19px; border-radius: 5px; font: 700 13px/19px system-ui, sans-serif; text-align: center; }
.direct { background: var(--yes-tint); color: var(--yes); }
.inherited { background: var(--tint); color: var(--accent); }
.conditional { background: var(--maybe-tint); color: var(--maybe); }
.scroll { max-height: 78vh; margin-top: 8px; overflow: auto; }
table { min-width: 100%; border-spacing: 0; }
th, td { padding: 3px 5px; border-bottom: 1px solid var(--line); background: var(--card); text-align: center; white-space: nowrap; }
th { position: sticky; font-weight: 400; }
thead th { top: 0; z-index: 1; color: var(--muted); font-size: 11.5px; vertical-align: bottom; }
th:first-child { left: 0; width: 1%; padding-right: 10px; border-right: 1px solid var(--line); text-align: left; }
thead th:first-child { z-index: 2; }
.wide thead span { display: inline-block; padding-block: 0; padding-inline: 4px; writing-mode: vertical-rl; rotate: 180deg; }
.wide td, .wide th + th { padding-inline: 2px; border-right: 1px solid var(--line); }
tbody tr { height: 28px; }
tbody tr:hover > * { background: var(--page); }
.drawing { margin-top: 10px; overflow-x: auto; }
svg { display: block; margin: auto; font: 12px var(--mono); fill: var(--ink); }
marker { fill: var(--muted); }
.arrow { fill: none; stroke: var(--muted); stroke-width: 1.3; }
.label { fill: var(--muted); stroke: var(--card); stroke-width: 8; paint-order: stroke; text-anchor: middle; }
.box rect { fill: var(--tint); stroke: var(--accent); }
.several rect { fill: var(--page); stroke-dasharray: 4 3; }
dl { margin: 6px 0 0; }
dl > div { display: grid; grid-template-columns: minmax(0, 1fr) minmax(0, 3fr); gap: 16px; padding: 6px 0; border-top: 1px solid var(--line); }
dt { padding-top: 4px; font-weight: 700; }
dd { margin: 0; }
[role=tablist] { display: flex; gap: 4px; border-bottom: 1px solid var(--line); }
[role=tab] { padding: 6px 14px; border: 0; border-bottom: 3px solid transparent; background: none; color: var(--muted);
  font: inherit; font-weight: 600; cursor: pointer; }
[aria-selected=true] { border-color: var(--accent); color: var(--ink); }
.panel { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)); gap: 24px; }
label { display: block; margin-top: 10px; font-size: 14px; font-weight: 600; }
.question { display: grid; grid-template-columns: 1fr 1.5fr 1fr; align-items: end; gap: 8px; }
.answer { padding-top: 14px; }
.verdict { margin-bottom: 10px; padding: 10px 14px; border-radius: 8px; background: var(--tint); font-size: 17px; font-weight: 700; }
.verdict.yes { background: var(--yes-tint); color: var(--yes); }
.verdict.no { background: var(--no-tint); color: var(--no); }
.verdict.fault { background: var(--maybe-tint); color: var(--maybe); font-size: 14px; font-weight: 400; white-space: pre-wrap; }
.answer pre { max-height: 420px; margin: 0; overflow: auto; }
.tree, .tree ul { margin: 0; padding: 0; list-style: none; font-size: 14px; }
.tree ul { margin-left: 6px; padding-left: 14px; border-left: 1px solid var(--line); }
.tree li { padding-top: 3px; }
.tree li::before { content: "✓ "; color: var(--yes); font-weight: 700; }
.tree .lacks::before, .tree .blocked::before { content: "✗ "; color: var(--no); }
.tree .fact::before, .tree .condition::before { content: "▪ "; color: var(--accent); }
.tree small { color: var(--muted); }
@media print { nav, #search { display: none; } .scroll { max-height: none; } }
`;
