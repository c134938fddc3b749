// The SVG of a chart. Positions are percentages, so the plot fits any width while its text keeps its size.
import { displayWidth } from '../../text/display-width.js';
import { escapeHtml } from '../../text/escape-html.js';
import { onDemand } from '../../text/on-demand.js';
import type { Series } from './data.js';
import type { XValue } from './formats.js';

const loadScales = onDemand<typeof import('d3-scale')>(() => require('d3-scale'));
const loadShapes = onDemand<typeof import('d3-shape')>(() => require('d3-shape'));

export interface Plot {
  readonly type: 'bar' | 'line';
  readonly xValues: readonly XValue[];
  readonly series: readonly Series[];
  formatTicks(ticks: readonly number[]): string[];
  formatValue(series: Series, rowIndex: number): string;
}

/** In pixels. */
const PLOT_TOP = 10;
const PLOT_BOTTOM = 230;
const HEIGHT = 258;
const CHARACTER_WIDTH = 7;
const LABEL_GAP = 12;
const LINE_HEIGHT = 18;
/** The plot's width on a phone and on a desktop. The stylesheet shows what was laid out for one of them. */
const NARROW_WIDTH = 230;
export const WIDE_WIDTH = 640;

const WIDE_ONLY = 'class="wide-only"';
const NARROW_ONLY = 'class="narrow-only" display="none"';
const MAX_MARKER_COUNT = 40;
/** For a light and a dark page. */
export const COLORS = [
  ['#4f46e5', '#a5b4fc'],
  ['#d97706', '#f5b041'],
  ['#0d9488', '#2dd4bf'],
  ['#db2777', '#f472b6'],
  ['#0284c7', '#38bdf8'],
  ['#65a30d', '#a3e635'],
] as const;
/** Lines differ by more than colour. */
const DASHES = ['none', '7 4', '2 4', '10 4 2 4', '12 6', '4 4'];

const round = (value: number): number => Math.round(value * 100) / 100;
const estimateWidth = (text: string): number => displayWidth(text) * CHARACTER_WIDTH;

const openSeries = (index: number): string =>
  `<g class="alx-series-${(index % COLORS.length) + 1}" color="${COLORS[index % COLORS.length]?.[0]}" fill="currentColor">`;

const renderStroke = (path: string, index: number): string =>
  `<path d="${path}" fill="none" stroke="currentColor" stroke-width="2" stroke-linejoin="round" stroke-dasharray="${DASHES[index % DASHES.length]}" vector-effect="non-scaling-stroke"/>`;

export function renderSwatch(type: Plot['type'], index: number): string {
  const shape = type === 'line' ? renderStroke('M0 6H22', index) : '<rect x="5" width="12" height="12" rx="3"/>';
  return `<svg width="22" height="12">${openSeries(index)}${shape}</g></svg>`;
}

interface XAxis {
  /** The centre of each row, in percent. */
  readonly positions: readonly number[];
  /** Row indexes from left to right. */
  readonly order: readonly number[];
}

/** Bars are evenly spaced in the order of their rows. A line is to scale if it can be. */
function createXAxis({ type, xValues }: Plot): XAxis {
  const coordinates = xValues.flatMap(({ coordinate }) => coordinate ?? []);
  const indexes = [...xValues.keys()];
  if (type === 'bar' || coordinates.length < xValues.length) {
    return { positions: indexes.map((index) => ((index + 0.5) / indexes.length) * 100), order: indexes };
  }
  const scale = loadScales().scaleLinear(getExtent(coordinates), [2, 98]);
  const positions = coordinates.map((coordinate) => scale(coordinate));
  return { positions, order: indexes.sort((a, b) => (positions[a] ?? 0) - (positions[b] ?? 0)) };
}

const getExtent = (values: readonly number[]): [number, number] => [
  values.reduce((a, b) => Math.min(a, b)),
  values.reduce((a, b) => Math.max(a, b)),
];

interface Label {
  readonly text: string;
  readonly position: number;
}

/** Returns a label's `text-anchor`, and its left edge in pixels. A label that would leave the plot is aligned inwards. */
function alignLabel({ text, position }: Label, plotWidth: number): { anchor: string; offset: number } {
  const [x, width] = [(position / 100) * plotWidth, estimateWidth(text)];
  if (x < width / 2) return { anchor: 'start', offset: 0 };
  return x > plotWidth - width / 2 ? { anchor: 'end', offset: -width } : { anchor: 'middle', offset: -width / 2 };
}

/** Returns the labels that fit side by side in `plotWidth` pixels, none of which leaves the plot. */
function selectLabels<Each extends Label & { offset: number }>(labels: readonly Each[], plotWidth: number): Each[] {
  let nextLeft = 0;
  return labels.filter(({ text, position, offset }) => {
    const left = (position / 100) * plotWidth + offset;
    if (left < nextLeft || left + estimateWidth(text) > plotWidth) return false;
    nextLeft = left + estimateWidth(text) + LABEL_GAP;
    return true;
  });
}

const renderLabel = ({ text, position }: Label, attributes: string): string =>
  `<text x="${round(position)}%" y="${PLOT_BOTTOM + 20}" ${attributes}>${escapeHtml(text)}</text>`;

/** Returns the labels of the x axis that fit in `width` pixels. That of a bar is always centred under it. */
function renderXLabels({ type, xValues }: Plot, { positions, order }: XAxis, width: number): string {
  const labels = order.map((index) => ({ text: xValues[index]?.text ?? '', position: positions[index] ?? 0 }));
  const aligned = labels.map((label) => ({ ...label, ...alignLabel(label, width) }));
  return selectLabels(
    aligned.filter(({ anchor }) => type === 'line' || anchor === 'middle'),
    width,
  )
    .map((label) => renderLabel(label, `text-anchor="${label.anchor}"`))
    .join('');
}

type ScaleY = (value: number) => number;

const renderTooltip = (plot: Plot, series: Series, rowIndex: number): string =>
  `<title>${escapeHtml(`${plot.xValues[rowIndex]?.text}, ${series.label}: ${plot.formatValue(series, rowIndex)}`)}</title>`;

function renderBars(plot: Plot, { positions }: XAxis, scaleY: ScaleY): string[] {
  // A few bars would otherwise be very wide.
  const groupWidth = Math.min(72 / positions.length, 9 * plot.series.length);
  const band = loadScales()
    .scaleBand([...plot.series.keys()], [-groupWidth / 2, groupWidth / 2])
    .paddingInner(0.1);
  return plot.series.map((series, seriesIndex) =>
    series.values
      .map((value, rowIndex) => {
        if (value === undefined) return '';
        const x = (positions[rowIndex] ?? 0) + (band(seriesIndex) ?? 0);
        // A zero is a thin bar, unlike a missing value.
        const height = Math.max(Math.abs(scaleY(value) - scaleY(0)), 1);
        const y = value < 0 ? scaleY(0) : scaleY(0) - height;
        return `<rect x="${x.toFixed(4)}%" y="${round(y)}" width="${band.bandwidth().toFixed(4)}%" height="${round(height)}" rx="2">${renderTooltip(plot, series, rowIndex)}</rect>`;
      })
      .join(''),
  );
}

function renderLines(plot: Plot, { positions, order }: XAxis, scaleY: ScaleY): string[] {
  return plot.series.map((series, seriesIndex) => {
    const hasValue = (rowIndex: number | undefined): boolean => series.values[rowIndex ?? -1] !== undefined;
    const getX = (rowIndex: number): number => positions[rowIndex] ?? 0;
    const getY = (rowIndex: number): number => scaleY(series.values[rowIndex] ?? 0);
    const path = loadShapes().line(getX, getY).defined(hasValue)([...order]) ?? '';
    const markers = order.map((rowIndex, index) => {
      // A point between two gaps has no line.
      const isIsolated = !hasValue(order[index - 1]) && !hasValue(order[index + 1]);
      if (!hasValue(rowIndex) || (order.length > MAX_MARKER_COUNT && !isIsolated)) return '';
      return `<circle cx="${round(getX(rowIndex))}%" cy="${round(getY(rowIndex))}" r="3.5">${renderTooltip(plot, series, rowIndex)}</circle>`;
    });
    return `<svg viewBox="0 0 100 ${HEIGHT}" preserveAspectRatio="none">${renderStroke(path, seriesIndex)}</svg>${markers.join('')}`;
  });
}

/** The value axis includes zero. */
function getValueDomain({ series }: Plot): [number, number] {
  const [min, max] = getExtent([0, ...series.flatMap(({ values }) => values.filter((value) => value !== undefined))]);
  return [min, min === max ? 1 : max];
}

const renderSvg = (attributes: string, content: string): string =>
  `<svg ${attributes} fill="currentColor" font-size="12">${content}</svg>`;

/** Returns the y axis, and the plot with a set of x labels for each width. */
function renderVertical(plot: Plot, attributes: string): string {
  const scaleY = loadScales().scaleLinear(getValueDomain(plot), [PLOT_BOTTOM, PLOT_TOP]).nice(5);
  const isIntegral = plot.series.every(({ values }) => values.every((value) => Number.isInteger(value ?? 0)));
  const ticks = scaleY.ticks(5).filter((tick) => !isIntegral || Number.isInteger(tick));
  const tickTexts = plot.formatTicks(ticks);
  const axisWidth = Math.max(...tickTexts.map(estimateWidth)) + LABEL_GAP;
  const tickLabels = ticks.map(
    (tick, index) =>
      `<text x="${axisWidth - 8}" y="${round(scaleY(tick))}" dy=".35em">${escapeHtml(tickTexts[index] ?? '')}</text>`,
  );
  const gridLines = ticks.map((tick) => {
    const y = Math.round(scaleY(tick)) + 0.5;
    return `<line x2="100%" y1="${y}" y2="${y}" stroke="currentColor" opacity="${tick === 0 ? 0.6 : 0.15}"/>`;
  });
  const xAxis = createXAxis(plot);
  const marks = (plot.type === 'bar' ? renderBars : renderLines)(plot, xAxis, scaleY);
  const content = [
    ...gridLines,
    `<g ${WIDE_ONLY}>${renderXLabels(plot, xAxis, WIDE_WIDTH)}</g>`,
    `<g ${NARROW_ONLY}>${renderXLabels(plot, xAxis, NARROW_WIDTH)}</g>`,
    ...marks.map((svg, index) => `${openSeries(index)}${svg}</g>`),
  ];
  return (
    renderSvg(`width="${axisWidth}" height="${HEIGHT}" text-anchor="end" ${attributes}`, tickLabels.join('')) +
    renderSvg(`width="85%" height="${HEIGHT}" ${attributes}`, content.join(''))
  );
}

/** Returns each category as a line of text, with its bars and their values below it. */
function renderHorizontal(plot: Plot, attributes: string): string {
  const scaleX = loadScales().scaleLinear(getValueDomain(plot), [0, 68]);
  const groupHeight = (plot.series.length + 1.5) * LINE_HEIGHT;
  const groups = plot.xValues.map(({ text }, rowIndex) => {
    const top = rowIndex * groupHeight;
    const bars = plot.series.map((series, seriesIndex) => {
      const y = top + (seriesIndex + 1) * LINE_HEIGHT;
      const value = series.values[rowIndex];
      const valueText = escapeHtml(plot.formatValue(series, rowIndex));
      const label = `<text x="${round(scaleX(Math.max(value ?? 0, 0)))}%" dx="6" y="${y + 11}">${valueText}</text>`;
      if (value === undefined) return label;
      const [x, width] = [scaleX(Math.min(value, 0)), Math.max(Math.abs(scaleX(value) - scaleX(0)), 0.3)];
      return `${openSeries(seriesIndex)}<rect x="${round(x)}%" y="${y}" width="${round(width)}%" height="13" rx="2"/></g>${label}`;
    });
    return `<text y="${top + 12}">${escapeHtml(text)}</text>${bars.join('')}`;
  });
  return renderSvg(`width="100%" height="${groups.length * groupHeight}" ${attributes}`, groups.join(''));
}

/** A reader can infer an omitted number or date, but not a category. Bars are horizontal where those would not all fit. */
export function renderPlot(plot: Plot): string {
  const { type, xValues } = plot;
  const hasCategories = type === 'bar' && xValues.some(({ coordinate }) => coordinate === undefined);
  const [, labelWidth] = getExtent(xValues.map(({ text }) => estimateWidth(text)));
  const minWidth = hasCategories ? (labelWidth + LABEL_GAP + 1) * xValues.length : 0;
  if (minWidth <= NARROW_WIDTH) return renderVertical(plot, '');
  if (minWidth > WIDE_WIDTH) return renderHorizontal(plot, '');
  return renderVertical(plot, WIDE_ONLY) + renderHorizontal(plot, NARROW_ONLY);
}
