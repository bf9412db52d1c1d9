/** The series' colours are after Okabe and Ito's palette, which people with colour blindness can tell apart. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --text: #1b2430; --muted: #566170; --grid: #e6e9ee; --edge: #dde1e7;
  --reference: #3d4653; --limit: #c62f2f; --band: #e0313138;
  --series-0: #0072b2; --series-1: #d55e00; --series-2: #00875f; --series-3: #b9589a;
  --series-4: #b07a00; --series-5: #3a9bd1; --series-6: #6b52c4; --series-7: #5f6b7a;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #12161c; --card: #1b212a; --text: #e7ebf0; --muted: #a3aebc; --grid: #2b3440; --edge: #303a47;
    --reference: #c9d1db; --limit: #ff7b72; --band: #ff5a5240;
    --series-0: #56b4e9; --series-1: #ff9147; --series-2: #2fc79a; --series-3: #e592c6;
    --series-4: #e6bd45; --series-5: #a5d8f5; --series-6: #a995f5; --series-7: #a3aebc;
  }
}
* { box-sizing: border-box; }
body {
  max-width: 1280px; margin: 0 auto; padding: 24px clamp(10px, 3vw, 32px);
  background: var(--page); color: var(--text); font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere;
}
h1 { margin: 0; font-size: 26px; }
h2 { margin: 28px 0 8px; font-size: 18px; }
p { max-width: 80ch; margin: 4px 0 12px; color: var(--muted); }
footer { margin-top: 28px; color: var(--muted); font-size: 13px; }
figure, .fact, .table { margin: 0; background: var(--card); border: 1px solid var(--edge); border-radius: 8px; }
.facts { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 10px; margin: 16px 0 0; }
.fact { padding: 10px 14px; color: var(--muted); font-size: 13px; }
.fact dd { margin: 0; }
.fact b { display: block; color: var(--text); font-size: 20px; }
.fact.alarming { border-color: var(--limit); }
.fact.alarming b { color: var(--limit); }
.charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 440px), 1fr)); gap: 10px; }
figure { min-width: 0; padding: 10px 4px 6px 8px; break-inside: avoid; }
figcaption { padding: 0 6px 2px; font-weight: 600; }
figcaption small { margin-left: 6px; color: var(--muted); font-size: 13px; font-weight: 400; }
.uplot { font-family: inherit; }
.u-legend { font-size: 13px; }
.u-inline tr { margin: 0 5px; }
.u-series > * { padding: 0 2px; }
.u-legend th { color: var(--muted); font-weight: 400; }
.u-legend .u-marker { width: 20px; height: 0; margin-right: 5px; border-width: 2px 0 0 !important; }
.u-select { background: #8884; }
.tip {
  display: none; position: absolute; top: 0; z-index: 1; grid-template-columns: auto auto; gap: 0 12px;
  width: max-content; max-width: 290px; padding: 5px 9px; font-size: 12px; pointer-events: none;
  background: var(--card); border: 1px solid var(--edge); border-radius: 6px; box-shadow: 0 2px 8px #0003;
}
.tip b { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.u-over:hover .tip:not(:empty) { display: grid; }
.table { overflow-x: auto; }
.charts + .table { margin-top: 10px; }
.table table { width: 100%; border-collapse: collapse; font-size: 14px; overflow-wrap: normal; }
.table th, .table td { padding: 6px clamp(6px, 1.5vw, 14px); text-align: left; font-variant-numeric: tabular-nums; }
.table th { color: var(--muted); font-size: 13px; font-weight: 400; }
.table td { border-top: 1px solid var(--edge); }
`;
