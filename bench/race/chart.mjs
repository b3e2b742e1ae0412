const [WIDTH, ROW, LEFT, TOP, LONGEST] = [760, 40, 290, 44, 440];

/** A bar for each kind of work, as a share of its target. It reads on a light page and on a dark one. */
export function chartOf(results) {
  const bottom = TOP + results.length * ROW;
  const unit = Math.round(LONGEST / Math.max(1, ...results.map(({ ratio, target }) => ratio / target)));
  const rows = results.map(({ work, against, ratio, target }, i) => {
    const [y, length] = [TOP + i * ROW, (ratio / target) * unit];
    return `<text x="16" y="${y + 14}">${work}</text>
<text x="16" y="${y + 29}" class="minor">at most ${target} × ${against}</text>
<rect x="${LEFT}" y="${y + 6}" width="${length.toFixed(1)}" height="20" rx="3" fill="${ratio <= target ? "#2f9e6e" : "#d9822b"}"/>
<text x="${(LEFT + length - 6).toFixed(1)}" y="${y + 21}" class="value">${ratio} ×</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 12}" width="${WIDTH}" role="img">
<title>Pinfold's time for each kind of work, against its target</title>
<style>text{font:14px system-ui,sans-serif;fill:#1f2328}.minor{font-size:11px;fill:#59636e}.value{font-size:12px;fill:#fff;text-anchor:end}</style>
<rect width="100%" height="100%" rx="8" fill="#f6f8fa"/>
<text x="16" y="26" font-weight="600">Time against the target (shorter is better)</text>
${rows.join("\n")}
<path d="M${LEFT + unit} ${TOP - 6}V${bottom}" stroke="#59636e" stroke-dasharray="4 3"/>
<text x="${LEFT + unit}" y="${TOP - 12}" class="minor" text-anchor="middle">target</text>
</svg>
`;
}
