import { gridInk, ink, mutedInk, palette } from "./figures/theme.js";

export const pageStyle = `
* { box-sizing: border-box; }
body { margin: 0; background: #f5f4f0; color: ${ink}; font: 15px/1.5 system-ui, sans-serif; }
main { max-width: 978px; margin: 0 auto; padding: 48px 24px 32px; }
h1, h2, p, dl, dd, figure { margin: 0; overflow-wrap: anywhere; }
h1 { font: 500 34px/1.2 Charter, "Iowan Old Style", Georgia, serif; letter-spacing: -0.01em; }
h2 { font-size: 17px; font-weight: 600; }
p, dt, footer { color: ${mutedInk}; }
header p { margin-top: 6px; font-size: 16px; }
footer { margin-top: 24px; font-size: 13px; }

dl { display: flex; flex-wrap: wrap; gap: 12px 44px; margin: 24px 0 28px; padding-top: 18px; border-top: 2px solid ${ink}; }
dt { font-size: 12px; letter-spacing: 0.06em; text-transform: uppercase; }
dd { font-size: 23px; font-weight: 600; font-variant-numeric: tabular-nums; }

figure, section { margin-top: 18px; padding: 20px 24px; background: #fff; border: 1px solid #e3e1da; border-radius: 10px; break-inside: avoid; }
figcaption { display: flex; flex-wrap: wrap; gap: 6px; align-items: start; margin-bottom: 14px; }
figcaption div { flex: 1 1 240px; }
figcaption p { font-size: 14px; }
button { min-width: 32px; padding: 4px 10px; background: #fff; border: 1px solid #d3d7dd; border-radius: 6px; color: inherit; font: inherit; font-size: 13px; cursor: pointer; }
button:hover { border-color: ${palette[0]}; color: ${palette[0]}; }

.drawing { overflow: hidden; }
.sheet > svg { position: relative; display: block; width: 100%; height: auto; font-family: inherit; }
.map .drawing { cursor: grab; touch-action: pan-y; user-select: none; }
.map .sheet { transform-origin: 0 0; will-change: transform; }
.map svg > rect { display: none; }
canvas { position: absolute; width: 100%; height: 100%; }
.hover { pointer-events: all; }
.hover:hover { fill: ${ink}; fill-opacity: 0.06; }
.cluster:hover { fill-opacity: 0.4; stroke-opacity: 1; }
#tip { position: fixed; top: 0; left: 0; max-width: 420px; padding: 7px 11px; background: ${ink}; border-radius: 6px; color: #fff; font-size: 13px; white-space: pre-line; pointer-events: none; will-change: transform; }
#tip::first-line { font-weight: 600; }

.tables { display: flex; flex-wrap: wrap; gap: 0 18px; }
section { flex: 1 1 380px; min-width: 0; overflow-x: auto; }
section:has(thead) { flex-basis: 100%; }
table { width: 100%; margin-top: 8px; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 6px 0 6px 18px; border-top: 1px solid ${gridInk}; text-align: right; vertical-align: top; }
th { color: ${mutedInk}; font-weight: 400; }
tbody th { white-space: nowrap; }
tr > :first-child { padding-left: 0; text-align: left; }
thead th { border: 0; font-size: 13px; }
th + td { overflow-wrap: anywhere; }

@media (scripting: enabled) { .crowd { display: none; } }
@media (scripting: none) { button { display: none; } }
@media print { body { background: none; } main { padding: 0; } button { display: none; } }
`;
