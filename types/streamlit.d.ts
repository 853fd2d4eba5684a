// What Streamlit hands to the script of a component.

declare namespace Streamlit {
  /** `Kept` is what a script keeps on the parent element from one run to the next. */
  interface Component<Data extends Wire.Run = Wire.Run, Kept = unknown> {
    data: Data;
    parentElement: HTMLElement & { lastRun?: Pick<Wire.Run, "token" | "serial"> } & Partial<Kept>;
    setStateValue(name: "events", events: (Wire.Event & { number: number })[]): void;
  }
}
