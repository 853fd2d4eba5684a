// The JSON that passes between Python and the browser's scripts. `tailpath/server/wire.py` writes
// it, and `tests/dashboard/test_wire.py` compares the names of the fields.

declare namespace Wire {
  type Span = [number, number];

  /** What every component is told about the run that drew it. */
  interface Run {
    token: string;
    revision: string;
    acknowledged: number;
    serial: number;
  }

  /** Little-endian floats. */
  interface PackedArray {
    bytes: 4 | 8;
    base64: string;
  }

  /** A curve of a drag's frame, on a grid along its axis. */
  interface RoundedArray {
    /** Of the grid, in decades if `log` is set. */
    step: number;
    log: boolean;
    /** A letter for each point: a gap, the next of the `jumps`, or a few steps up or down. */
    moves: string;
    /** Places on the grid. */
    jumps: number[];
  }

  /** Names one of a scene's arrays. `columns` is 0 unless it is a matrix. */
  interface ArrayReference {
    array: string;
    columns: number;
  }

  interface Readout {
    label: string;
    value: string;
    detail: string;
    colour: string;
  }

  interface Words {
    readouts: Readout[];
    reading: string;
    warning: string;
    headline: string;
    caveat: string;
  }

  /** In a drag's frame the layout has only shapes and axes, and the page's arrays are left out. */
  interface Scene extends Words {
    traces: Plotly.Trace<ArrayReference>[];
    layout: Pick<Plotly.Layout, "shapes" | Plotly.AxisKey>;
    arrays: Record<string, PackedArray | RoundedArray>;
  }

  interface Figure {
    layout: Plotly.Layout;
    name: string;
    title: string;
    size: string;
  }

  interface Chart extends Run, Scene, Figure {
    layout: Plotly.Layout;
    subject: string;
    clickable: boolean;
  }

  /** What a run says of a chart below the first screen. The route `scene` has the rest. */
  interface Outline extends Run {
    name: string;
    title: string;
    size: string;
  }

  /** The values that may be typed. A null end is unbounded. */
  interface Domain {
    low: number | null;
    high: number | null;
    openLow: boolean;
    openHigh: boolean;
    integer: boolean;
  }

  /** A number that can be typed or stepped. */
  interface Entry {
    name: string;
    step: number;
    domain: Domain;
  }

  interface Box extends Run, Entry {
    label: string;
    /** A box whose `step` is 0 holds words. */
    value: number | string | null;
    placeholder: string;
  }

  /** Python has escaped the users' text in `html`. */
  interface Picker extends Run {
    name: string;
    html: string;
  }

  /** `event` is the number of the event that was refused, or 0 for one of Streamlit's widgets. */
  interface Refusal {
    id: string;
    text: string;
    event: number;
  }

  interface Page extends Run {
    refusal: Refusal | null;
    /** Whether the run only shows more of a study. */
    ticking: boolean;
  }

  interface Track extends Entry {
    symbol: string;
    meaning: string;
    value: number;
    track: Span;
    /** The reason, or "" if the slider works. */
    disabled: string;
    skip: Span | null;
    gaps: Span[];
  }

  interface Slider extends Track {
    /** A hash of all that the slider's frames depend on. */
    sweep: string;
  }

  interface Sliders extends Run {
    sliders: Slider[];
  }

  /** One line of the answer to `frames`. `scenes` is null where the value is refused. */
  interface Frame {
    value: number;
    scenes: Record<string, Scene> | null;
    milliseconds: number;
  }

  /** The first line of an offline file's recording. */
  interface Recording {
    name: string;
    title: string;
    size: string;
    sliders: Track[];
  }

  /** Each further line. Its scene leaves out the arrays of earlier lines. */
  interface Still {
    /** The value of each slider. */
    at: number[];
    /** Null where the values are refused. */
    scene: (Scene & { layout: Plotly.Layout }) | null;
    /** The reason for a refusal, or else the caveats that the scene's words lack. */
    note: string;
    /** MathML, in which Python has escaped all text. */
    formula: string;
  }

  /** One line of the answer to `offline`. The last has the file, or the reason why there is none. */
  interface Progress {
    done: number;
    html?: string;
    refusal?: string;
  }

  /** What each route is asked, besides the token. */
  interface Requests {
    frames: {
      revision: string;
      slider: string;
      values: number[];
      charts: string[];
      /** The length of each axis on show, under a key such as "rho yaxis2 log". */
      spans: Record<string, number>;
    };
    /** `hidden` has the legend groups that are off, and `zoom` each zoomed axis in data units. */
    table: { revision: string; chart: string; hidden: string[]; zoom: Record<string, number[]> };
    scene: { revision: string; chart: string };
    code: { revision: string; chart: string };
    offline: { revision: string; chart: string; slider: string };
  }

  type Event =
    | { kind: "wake"; name: "" }
    | { kind: "slide"; name: string; value: number | null }
    | { kind: "type"; name: string; text: string; steps: number }
    | { kind: "click"; name: string; x: number; y: number }
    | { kind: "zoom"; name: string; window: number[] | null };
}
