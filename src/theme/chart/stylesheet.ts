import { Stylesheet } from '../../app/core/stylesheet.js';
import { COLORS, WIDE_WIDTH } from './plot.js';

/** In pixels. That of a particular chart depends on its numbers. */
const AXIS_WIDTH = 70;

const SERIES_RULES = COLORS.map(([light, dark], index) => {
  const color = `light-dark(${light}, ${dark})`;
  const fallback = index === 0 ? `var(--alx-accent, ${color})` : color;
  return `.alx-series-${index + 1} { color: var(--alx-series-${index + 1}, ${fallback}); }`;
});

const RULES = `:where(.alx-chart) {
  position: relative;
  min-width: 0;
  margin: 0 0 1em;
  break-inside: avoid;
}

.alx-chart {
  & > figcaption {
    margin-bottom: 0.75em;
    font-size: 1rem;
    font-weight: 600;
  }

  & > .legend {
    display: flex;
    flex-wrap: wrap;
    gap: 0.25em 1.25em;
    margin-bottom: 0.75em;
  }

  & > .plot {
    display: flex;
    align-items: start;
    font-variant-numeric: tabular-nums;
    color: var(--alx-muted, inherit);

    container-type: inline-size;

    & > [text-anchor] {
      flex: none;
      overflow: visible;
    }

    & > :not([text-anchor]) {
      flex: 1;
      min-width: 0;
    }
  }

  & > .data {
    position: absolute;
    width: 1px;
    height: 1px;
    overflow: hidden;
    clip-path: inset(50%);
  }

  @container (width < ${WIDE_WIDTH + AXIS_WIDTH}px) {
    & .wide-only {
      display: none;
    }

    & .narrow-only {
      display: inline;
    }
  }
}

`;

export const CHART_STYLESHEET = new Stylesheet('chart', RULES + SERIES_RULES.join('\n'));
