// The content of a chart's `figure`: its caption, legend and plot, and the same data as a table for screen readers.
import { type Content, markup, tags } from '../../html/index.js';
import type { ChartData } from './data.js';
import { type ChartFormats, createValueFormat, formatTicks, formatXValues } from './formats.js';
import { type Plot, renderPlot, renderSwatch } from './plot.js';

const { caption, div, figcaption, p, span, table, tbody, td, th, thead, tr } = tags;

export interface FigureOptions extends ChartFormats {
  readonly type: Plot['type'];
  readonly title: string;
  readonly emptyText: string;
}

export function renderFigureContent(
  { xLabel, xValues: rawXValues, series }: ChartData,
  options: FigureOptions,
): Content {
  const { type, title, emptyText } = options;
  if (series.every(({ values }) => values.every((value) => value === undefined))) {
    return [figcaption(title), p({ class: 'empty-state' }, emptyText)];
  }
  const xValues = formatXValues(rawXValues, options);
  const formatValue = createValueFormat(options);
  const plot = renderPlot({
    type,
    xValues,
    series,
    formatTicks: (ticks) => formatTicks(ticks, options),
    formatValue: ({ exactValues }, index) => formatValue(exactValues[index]),
  });
  const legend = series.map(({ label }, index) => span(markup(renderSwatch(type, index)), ' ', label));
  const headings = [xLabel, ...series.map(({ label }) => label)].map((label) => th({ scope: 'col' }, label));
  const rows = xValues.map(({ text }, index) =>
    tr(
      th({ scope: 'row' }, text),
      series.map(({ exactValues }) => td(formatValue(exactValues[index]))),
    ),
  );
  return [
    figcaption(title),
    series.length > 1 && div({ class: 'legend', 'aria-hidden': true }, legend),
    div({ class: 'plot', dir: 'ltr', role: 'img', 'aria-label': title }, markup(plot)),
    div({ class: 'data' }, table(caption(title), thead(tr(headings)), tbody(rows))),
  ];
}
