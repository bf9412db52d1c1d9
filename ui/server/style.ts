/** What the live page and the tuning page add to the reports' style. */
export const PAGE_STYLE = `
:root {
  --ahead: #6b52c412; --accent: #0b63a8; --on-accent: #fff; --field: #f6f7f9; --rim: #aab3c0;
  --good: #11693f; --good-back: #dcf3e6; --warn: #855000; --warn-back: #fdeecb; --bad: #b42323; --bad-back: #fde5e3;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --ahead: #a995f518; --accent: #6cbcf5; --on-accent: #0d1620; --field: #12161c; --rim: #4b5869;
    --good: #62d99f; --good-back: #15362a; --warn: #f2c562; --warn-back: #3d3115; --bad: #ff9a92; --bad-back: #48201f;
  }
}
[data-tone] { --tone: var(--muted); --tone-back: var(--grid); }
[data-tone=good] { --tone: var(--good); --tone-back: var(--good-back); }
[data-tone=warn] { --tone: var(--warn); --tone-back: var(--warn-back); }
[data-tone=bad] { --tone: var(--bad); --tone-back: var(--bad-back); }
[hidden] { display: none !important; }
html { scroll-padding-top: 110px; }
body { --gutter: clamp(10px, 1.6vw, 22px); max-width: none; padding: 0; font-size: 14px; }
main { max-width: 2000px; margin: 0 auto; padding: 12px var(--gutter) 32px; }
h1 { font-size: 19px; }
h2 { margin: 14px 2px 6px; color: var(--muted); font-size: 12px; letter-spacing: .06em; text-transform: uppercase; }
h3 { margin: 0; font-size: 15px; }
fieldset { min-width: 0; margin: 0; padding: 0; border: 0; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }

button, select, input { color: inherit; font: inherit; }
button, select, input:not([type]) { height: 28px; border: 1px solid var(--rim); border-radius: 6px; }
button, select { padding: 0 10px; background: var(--card); white-space: nowrap; cursor: pointer; }
button:hover:enabled { border-color: var(--accent); }
button[aria-pressed=true], button.primary, .confirm { border-color: var(--accent); background: var(--accent); color: var(--on-accent); }
button:disabled, input:disabled { opacity: .5; cursor: default; }
input:not([type]) { width: 100%; min-width: 0; padding: 0 6px; background: var(--field); text-overflow: ellipsis; font-variant-numeric: tabular-nums; }
input::placeholder { color: var(--muted); opacity: .75; }
input:not([type]):read-only { border-style: dashed; background: none; }
input[aria-invalid] { border-color: var(--bad) !important; }

.top { position: sticky; top: 0; z-index: 3; background: var(--card); border-bottom: 1px solid var(--edge); }
.bar { display: flex; align-items: center; gap: 8px; padding: 8px var(--gutter); }
.bar > button { height: 36px; padding: 0 14px; font-weight: 600; }
.title { display: flex; flex: 1; align-items: center; gap: 12px; min-width: 0; }
h1, h3, .subtitle, .fact dd > *, .box span, .knob label { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.subtitle { flex: 1; color: var(--muted); }
.bar > .stop { padding: 0 28px; border-color: #c62828; background: #c62828; color: #fff; }
.banner { max-width: none; margin: 0; padding: 8px var(--gutter); background: var(--tone-back); color: var(--tone); font-weight: 600; }
.banner:empty { display: none; }
.card .banner { margin: 6px 0; padding: 5px 8px; border-radius: 6px; font-size: 13px; font-weight: 400; }
.badges { display: inline-flex; flex: none; gap: 4px; }
.badge { padding: 1px 9px; border-radius: 10px; background: var(--tone-back); color: var(--tone); font-size: 12px; font-weight: 600; white-space: nowrap; }
.title .badge { padding: 2px 11px; border-radius: 12px; font-size: 13px; }
.stale main { opacity: .45; filter: grayscale(1); }

.facts { grid-template-columns: repeat(auto-fit, minmax(min(45%, 140px), 1fr)); gap: 8px; margin: 0; }
.fact { min-width: 0; padding: 6px 12px; font-size: 12px; }
.fact b { font-size: 16px; font-variant-numeric: tabular-nums; }
.fact span { display: block; min-height: 1.45em; }
.fact:is([data-tone=warn], [data-tone=bad]) { border-color: var(--tone); }
.fact:is([data-tone=warn], [data-tone=bad]) b { color: var(--tone); }

.columns { display: grid; grid-template-columns: minmax(0, 1fr) 280px; gap: 16px; align-items: start; }
.live aside { position: sticky; top: 53px; max-height: calc(100vh - 65px); overflow-y: auto; }
.toolbar, .toolbar > div { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 14px; color: var(--muted); font-size: 13px; }
.toolbar { justify-content: space-between; margin: 12px 0 -6px; }
.toolbar :is(select, button:not([aria-pressed=true])) { color: var(--text); }
.legend i { display: inline-block; width: 18px; margin-right: 5px; vertical-align: middle; }
.cards { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 400px), 1fr)); gap: 8px; }
.cards.many { grid-template-columns: repeat(auto-fill, minmax(min(100%, 290px), 1fr)); }
.card, .notices { min-width: 0; padding: 8px 12px 10px; background: var(--card); border: 1px solid var(--edge); border-radius: 8px; }
.card > header { display: flex; align-items: center; gap: 8px; height: 28px; }
.card > header .badges { flex: 0 1 auto; overflow: hidden; }
.card h3 { flex: none; max-width: 50%; }
.card > header small { color: var(--muted); font-size: 13px; }
.card p { margin: 0; }
.figure { margin-left: auto; white-space: nowrap; }
.figure b { margin-right: 4px; font-size: 20px; font-variant-numeric: tabular-nums; }
.plot { height: clamp(150px, 21vh, 300px); margin: 0 -8px; }
.plot .uplot { position: absolute; }
.many .plot { height: 136px; }

.controls { display: flex; align-items: end; gap: 6px; }
.box { position: relative; flex: 0 1 92px; min-width: 0; }
.box span { display: block; color: var(--muted); font-size: 12px; }
.box.reference, .box.manual { margin-right: auto; }
.controls > :is(.min):first-child, .box[hidden] + .box { margin-left: auto; }
.box.reference input { font-weight: 600; }
.box.edited input { border-color: var(--accent); background: var(--card); }
.box.waiting input { color: var(--muted); font-style: italic; }
.confirm { display: none; position: absolute; right: 0; bottom: 30px; height: 22px; padding: 0 8px; font-size: 12px; }
.edited .confirm { display: block; }
.mode[aria-pressed=true] { border-color: var(--warn); background: var(--warn-back); color: var(--warn); font-weight: 600; }
.weights { display: grid; grid-template-columns: repeat(auto-fill, minmax(76px, 1fr)); gap: 2px 6px; }
.weights + .weights { margin-top: 8px; }
legend { padding: 0; font-size: 13px; font-weight: 600; }
.notices { max-height: 380px; min-height: 38px; margin: 0; overflow-y: auto; font-size: 13px; list-style: none; }
.notices li { display: flex; gap: 8px; padding: 2px 0; }
.notices time { flex: none; color: var(--muted); font-variant-numeric: tabular-nums; }
.notices .change { color: var(--accent); }
.overview { margin-bottom: 8px; white-space: nowrap; }
.overview td:nth-child(n + 3) { min-width: 120px; }
.overview td:nth-last-child(-n + 2) { min-width: 0; }
.overview td:last-child { text-align: right; }

.tune .columns { grid-template-columns: 350px minmax(0, 1fr); }
.tune aside { position: sticky; top: 65px; max-height: calc(100vh - 77px); overflow-y: auto; padding: 0 12px; }
.tune .facts { grid-template-columns: repeat(6, minmax(0, 1fr)); }
.tune .fact { padding: 6px 10px; }
.tune .fact b { font-size: 15px; white-space: normal; }
.tune details { padding: 8px 0; }
.tune details + details { border-top: 1px solid var(--edge); }
.tune summary { font-weight: 600; cursor: pointer; }
.tune details p { margin: 2px 0 4px; font-size: 12px; }
.knob { display: grid; grid-template-columns: 108px minmax(0, 1fr) 74px; align-items: center; gap: 6px; padding: 1px 0; }
.knob label { color: var(--muted); font-size: 13px; }
.knob.changed label { color: var(--accent); font-weight: 600; }
.knob.all label { font-style: italic; }
.knob [type=range] { width: 100%; height: 26px; margin: 0; accent-color: var(--accent); }
.knob input:not([type]) { height: 26px; font-size: 13px; }
.figures { display: flex; flex-wrap: wrap; gap: 2px 18px; margin: 2px 0 0; font-size: 12px; }
.figures dt, .figures span { color: var(--muted); }
.figures dd { margin: 0; font-variant-numeric: tabular-nums; }
.figures b { font-size: 14px; }
.figures span { display: block; min-height: 1.45em; }
.outdated :is(.plot, .figures, .fact dd) { opacity: .4; }
.awaiting-margins .margin dd { opacity: .5; }
.warnings { margin-top: 8px; border-radius: 8px; font-weight: 400; white-space: pre-line; }

@media (max-width: 1200px) {
  .tune .facts { grid-template-columns: repeat(3, minmax(0, 1fr)); }
}
@media (max-width: 860px) {
  .columns, .tune .columns { grid-template-columns: minmax(0, 1fr); gap: 0; }
  .live .subtitle { display: none; }
  .bar > .stop { padding: 0 18px; }
  .title { gap: 8px; }
  .live aside { position: static; max-height: none; }
  .live .fact:last-child:nth-child(odd) { grid-column: span 2; }
  .fact { padding: 5px 8px; }
  .controls:has(.mode) { flex-wrap: wrap; }
  .controls:has(.mode) .box { flex: 1 1 20%; }
  .controls:has(.mode) .box.manual { flex-basis: 70%; }
  .weights { grid-template-columns: repeat(auto-fill, minmax(92px, 1fr)); }
  .knob { grid-template-columns: 104px minmax(0, 1fr) 86px; }
  .fact b, .tune .fact b { font-size: 14px; }
  input:not([type]), .knob input:not([type]) { height: 32px; font-size: 16px; }
  .controls > button, .toolbar :is(button, select) { height: 32px; padding: 0 7px; }
  .confirm { bottom: 34px; }
  .tune .bar { flex-wrap: wrap; }
  .tune .title { flex-basis: 100%; }
  .tune .bar > button { flex: auto; height: 32px; padding: 0 6px; font-size: 13px; }
  .tune aside { position: fixed; inset: auto 0 0; z-index: 2; max-height: 36vh; border-radius: 12px 12px 0 0; box-shadow: 0 -2px 12px #0004; }
  .tune main { padding-bottom: 38vh; }
}
`;
