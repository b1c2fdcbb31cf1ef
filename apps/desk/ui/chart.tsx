import type { RefObject, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';

/** A colour of the style sheet, for a canvas. */
export function colour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

export function axis(more: uPlot.Axis): uPlot.Axis {
  const line = { stroke: colour('rule'), width: 1 };
  const font = `12px ${getComputedStyle(document.body).fontFamily}`;
  return { stroke: colour('quiet'), font, labelFont: font, grid: line, ticks: { ...line, size: 4 }, ...more };
}

interface ChartProps {
  /** Read once. What changes later must come through `data`, or be read by the options' hooks. */
  options: () => Omit<uPlot.Options, 'width'>;
  data: uPlot.AlignedData;
  plot?: RefObject<uPlot | null>;
}

/** A uPlot that is as wide as its container. */
export function Chart({ options, data, plot: given }: ChartProps): VNode {
  const [element, own] = [useRef<HTMLDivElement>(null), useRef<uPlot | null>(null)];
  const plot = given ?? own;
  useLayoutEffect(() => {
    const container = element.current;
    if (!container) return;
    const chart = new uPlot({ legend: { show: false }, ...options(), width: container.clientWidth }, data, container);
    const observer = new ResizeObserver(() => chart.setSize({ width: container.clientWidth, height: chart.height }));
    observer.observe(container);
    plot.current = chart;
    return () => {
      observer.disconnect();
      chart.destroy();
    };
  }, []);
  useLayoutEffect(() => plot.current?.setData(data), [data]);
  return <div ref={element} />;
}

export function Legend({ of }: { of: Record<string, string | false> }): VNode {
  return <ul class="legend">{Object.entries(of).map(([mark, name]) => name && <li class={mark}>{name}</li>)}</ul>;
}
