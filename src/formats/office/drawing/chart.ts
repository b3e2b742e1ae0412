import { type Block, placeholder, table } from "../../markdown.js";
import { runsOf } from "../../runs.js";
import { numberStyle } from "../excel/numbers.js";
import { isOn, type XmlElement } from "../xml.js";
import { lineOf } from "./text.js";

/** The rows of a sheet. A point's index is never above it. */
const MAX_POINTS = 1 << 20;

interface Series {
  labels: string[];
  columns: { name: string; values: string[] }[];
}

/** What names a chart before its data: `[Bar chart: Sales. Axes: Year; Tonnes]`. */
export function chartCaption(type: string | undefined, title: string, axes: readonly string[]): Block {
  const named = axes.filter(Boolean);
  const noun = type ? `${type.charAt(0).toUpperCase()}${type.slice(1)} chart` : "Chart";
  return {
    text: placeholder(noun, [title, named.length > 0 && `Axes: ${named.join("; ")}`].filter(Boolean).join(". ")),
  };
}

/** A chart's titles, and the copy of its data that it keeps. Series with the same labels share a table. */
export function chartBlocks(space: XmlElement): Block[] {
  const chart = space.child("chart");
  const plot = chart?.child("plotArea")?.children ?? [];
  const from1904 = isOn(space.child("date1904"));
  const type = plot.map(({ name }) => /^(\w+?)(?:3D)?Chart$/.exec(name)?.[1]).find(Boolean);
  const axes = plot.map((axis) => textOf(axis.child("title")));
  const series = [
    ...space.find("ser").map((element, i) => classicSeries(element, i, from1904)),
    ...space.find("series").map((element, i) => newerSeries(element, i, space)),
  ];
  const tables = runsOf(series, ({ labels }) => labels.join("\n")).map((run) => {
    const columns = [{ name: "", values: run[0].labels }, ...run.flatMap((one) => one.columns)];
    const length = Math.max(...columns.map(({ values }) => values.length));
    const rows = Array.from({ length }, (_, i) => columns.map(({ values }) => values[i]));
    return { text: table([columns.map(({ name }) => name), ...rows.filter((row) => row.some(Boolean))]) };
  });
  return [chartCaption(type, textOf(chart?.child("title")), axes), ...tables];
}

function classicSeries(series: XmlElement, index: number, from1904: boolean): Series {
  const data = (...names: string[]): string[] =>
    pointsOf(
      series.children.find(({ name }) => names.includes(name)),
      from1904,
    );
  const name = textOf(series) || `Series ${index + 1}`;
  const sizes = series.child("bubbleSize") ? [{ name: `${name} (size)`, values: data("bubbleSize") }] : [];
  return { labels: data("cat", "xVal"), columns: [{ name, values: data("val", "yVal") }, ...sizes] };
}

/** Waterfalls, funnels and the like keep their data apart from their series. */
function newerSeries(series: XmlElement, index: number, space: XmlElement): Series {
  const data = space.find("data").find((candidate) => candidate.attribute("id") === series.value("dataId"));
  const name = textOf(series) || `Series ${index + 1}`;
  return {
    labels: pointsOf(data?.child("strDim"), false),
    columns: [{ name, values: pointsOf(data?.child("numDim"), false) }],
  };
}

/** Of a title, or of a series' name. */
function textOf(owner: XmlElement | undefined): string {
  const source = owner?.child("tx");
  const cached = source
    ?.find("v")
    .map(({ text }) => text)
    .join(" ");
  return lineOf(source?.child("rich")) || cached || (source?.find("f")[0]?.text ?? "");
}

/** Labels with several levels are joined. A chart that no program has drawn has only the range of its cells. */
function pointsOf(source: XmlElement | undefined, from1904: boolean): string[] {
  if (!source) return [];
  const isNumeric = /^num/.test(source.name) || source.children.some(({ name }) => /^num/.test(name));
  const show = numberStyle(source.find("formatCode")[0]?.text ?? "General", from1904);
  const values: string[] = [];
  for (const point of source.find("pt")) {
    const index = Number(point.attribute("idx"));
    if (!(index >= 0 && index < MAX_POINTS)) throw new Error("a chart has a point out of range");
    const { text } = point.child("v") ?? point;
    const shown = isNumeric && text.trim() !== "" && Number.isFinite(Number(text)) ? show(Number(text)) : text;
    values[index] = values[index] ? `${shown} / ${values[index]}` : shown;
  }
  return values.length > 0 ? values : source.find("f").map(({ text }) => `=${text}`);
}
