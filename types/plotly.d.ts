// The part of Plotly that the scripts use. Names with an underscore are its internals, which is
// why pyproject.toml bounds it to one minor version.

declare namespace Plotly {
  interface Line {
    color?: string;
    width: number;
    dash?: string;
  }

  /** `Values` is the form that the arrays have: named, typed, or plain as Plotly takes them. */
  interface Trace<Values = (number | null)[], Grid = Values> {
    type: "scatter" | "heatmap" | "contour";
    uid: string;
    name: string;
    x: Values;
    y: Values;
    z?: Grid;
    xaxis?: string;
    yaxis?: string;
    mode?: string;
    line?: Line;
    marker?: { color: string; size: number; symbol?: string };
    fill?: string;
    fillcolor?: string;
    opacity?: number;
    legendgroup?: string;
    showlegend?: boolean;
    visible?: boolean | "legendonly";
  }

  type PlainTrace = Trace<(number | null)[], (number | null)[][]>;

  interface Shape {
    type: "line" | "rect";
    xref: string;
    yref: string;
    x0: number;
    x1: number;
    y0: number;
    y1: number;
    line: Line;
    fillcolor?: string;
    label: { text: string; textangle: number; xanchor?: string; yanchor?: string };
  }

  interface Axis {
    type: "linear" | "log";
    range: number[];
    domain?: number[];
    uirevision?: boolean;
  }

  type AxisKey = `${"x" | "y"}axis${string}`;

  interface Layout {
    [axis: AxisKey]: Axis;
    shapes: Shape[];
    showlegend: boolean;
    legend: object;
    margin: { t: number };
    annotations?: object[];
    meta: { caveat: string };
    font: { size: number; color?: string; family?: string };
    hoverlabel?: { bgcolor: string; bordercolor: string; font: { color: string } };
    hoverdistance?: number;
    width?: number;
    height?: number;
    uirevision?: string;
    dragmode?: "zoom" | false;
    paper_bgcolor?: string;
    plot_bgcolor?: string;
  }

  /** An element that Plotly has drawn in. */
  interface Plot extends HTMLDivElement {
    data: PlainTrace[];
    layout: Layout;
    _fullLayout: {
      [axis: AxisKey]: (Axis & { _offset: number; _length: number }) | undefined;
      _size: { t: number; h: number };
    };
    on(name: "plotly_relayout", listener: (changes: Record<string, unknown>) => void): void;
  }

  function react(plot: Plot, data: PlainTrace[], layout: Layout, config: object): Promise<Plot>;
  function purge(plot: Plot): void;
  function toImage(
    figure: { data: object[]; layout: Layout },
    options: { format: "png" | "svg"; width: number; height: number; scale?: number },
  ): Promise<string>;
}
