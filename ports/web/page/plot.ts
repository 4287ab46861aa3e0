const MARGIN = { left: 44, right: 12, top: 8, bottom: 20 };

function shape(tag: string, attributes: Record<string, number | string>, text = ""): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.textContent = text;
  return made;
}

/** About five round numbers in a range. */
function ticks(low: number, high: number): number[] {
  const power = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = power * ([1, 2, 5].find((factor) => (high - low) / (factor * power) <= 6) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: 7 }, (_, at) => Number(((first + at) * step).toPrecision(12))).filter(
    (tick) => tick <= high,
  );
}

/** The range to show. A few values near a pole must not flatten the rest. */
function range(finite: number[]): [number, number] {
  const sorted = [...finite].sort((a, b) => a - b);
  const at = (share: number): number => sorted[Math.round(share * (sorted.length - 1))] ?? 0;
  const spread = at(0.95) - at(0.05) || Infinity;
  const [low, high] = [Math.max(at(0), at(0.05) - spread), Math.min(at(1), at(0.95) + spread)];
  const room = (high - low) * 0.05 || Math.abs(high) || 1;
  return [low - room, high + room];
}

function label(tick: number): string {
  return tick === 0 || (Math.abs(tick) >= 1e-3 && Math.abs(tick) < 1e5)
    ? String(tick)
    : tick.toExponential();
}

export function drawPlot(svg: SVGSVGElement, inputs: number[], results: number[]): void {
  const { width, height } = svg.getBoundingClientRect();
  const [left, right] = [inputs[0] ?? 0, inputs.at(-1) ?? 0];
  const finite = results.filter(Number.isFinite);
  if (finite.length === 0 || !(left < right)) {
    svg.replaceChildren(
      shape("text", { x: "50%", y: "50%", "text-anchor": "middle" }, "No values in this range"),
    );
    return;
  }
  const [low, high] = range(finite);
  const [floor, edge] = [height - MARGIN.bottom, width - MARGIN.right];
  const x = (value: number): number =>
    MARGIN.left + ((value - left) / (right - left)) * (edge - MARGIN.left);
  const y = (value: number): number =>
    floor - ((value - low) / (high - low)) * (floor - MARGIN.top);
  const isShown = (value = NaN): boolean => value >= low && value <= high;
  const strokes = results.map((value, at) =>
    isShown(value)
      ? `${isShown(results[at - 1]) ? "L" : "M"}${x(inputs[at] ?? 0).toFixed(1)} ${y(value).toFixed(1)}`
      : "",
  );
  svg.replaceChildren(
    ...ticks(left, right).flatMap((tick) => [
      shape("line", {
        x1: x(tick),
        x2: x(tick),
        y1: MARGIN.top,
        y2: floor,
        class: tick ? "" : "zero",
      }),
      shape("text", { x: x(tick), y: height - 4, "text-anchor": "middle" }, label(tick)),
    ]),
    ...ticks(low, high).flatMap((tick) => [
      shape("line", {
        x1: MARGIN.left,
        x2: edge,
        y1: y(tick),
        y2: y(tick),
        class: tick ? "" : "zero",
      }),
      shape("text", { x: MARGIN.left - 6, y: y(tick) + 4, "text-anchor": "end" }, label(tick)),
    ]),
    shape("path", { d: strokes.join("") }),
  );
}
