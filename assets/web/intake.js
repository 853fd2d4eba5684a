// Guards the uploader and the paste box: refuses what is too large before it is sent, and says in
// plain words why an upload failed. What the box or the page held before stays as it was.

const MB = 2 ** 20;
const UPLOADER = '[data-testid="stFileUploader"]';
// A browser freezes for seconds while it lays out more lines than this in a box.
const MOST_LINES = 20_000;
const SMALLER = "Keep only the columns that you need, or compress it as a zip file.";

/**
 * A size that is over a limit, rounded up so that it never reads the same as the limit.
 * @param {number} bytes
 */
const megabytes = (bytes) => `${Math.ceil((10 * bytes) / MB) / 10} MB`;

/**
 * The cause and the cure of what Streamlit's uploader reports.
 * @param {string} error
 */
export function explain(error) {
  const status = error.match(/status code (\d+)/)?.[1];
  if (status === "413") {
    return `The file is larger than this server or its proxy accepts. ${SMALLER}`;
  }
  if (status === "507") {
    return `This server has no memory to spare for the file just now, so try again later. ${SMALLER}`;
  }
  if (/one file/i.test(error)) return "Only one file is read at a time. Choose one of them.";
  if (status && !["400", "408", "502", "503", "504"].includes(status)) {
    return (
      `The server did not accept the file (status ${status}). Reload the page and choose it ` +
      "again. If that fails too, tell whoever runs the server."
    );
  }
  return (
    "The upload was cut off before the whole file arrived. Check your connection, that Tailpath " +
    "is still running and that the file has not been moved or changed, then choose it again."
  );
}

/**
 * @param {Event} event
 * @param {number} limit
 * @returns {string | undefined} Why it is refused or "", if the event brings a file.
 */
function judgeFile(event, limit) {
  const { target } = event;
  if (!(target instanceof Element && target.closest(UPLOADER))) return;
  const input = target instanceof HTMLInputElement ? target : null;
  const files = event instanceof DragEvent ? event.dataTransfer?.files : input?.files;
  const size = Math.max(0, ...[...(files ?? [])].map((file) => file.size));
  if (size <= limit) return "";
  // Otherwise the same choice would fire no event, and the zone would go on awaiting the drop.
  if (input) input.value = "";
  target.dispatchEvent(new DragEvent("drop", { bubbles: true, dataTransfer: new DataTransfer() }));
  return `This file has ${megabytes(size)}, and the limit is ${megabytes(limit)}. ${SMALLER}`;
}

/**
 * Hands text to the uploader, whose tab then shows its progress or its failure.
 * @param {string} text
 */
function sendAsFile(text) {
  const input = document.querySelector(`${UPLOADER} input`);
  const tab = document.querySelector('.st-key-source [role="tab"]');
  if (!(input instanceof HTMLInputElement && tab instanceof HTMLElement)) return false;
  const chosen = new DataTransfer();
  chosen.items.add(new File([text], "Pasted"));
  input.files = chosen.files;
  input.dispatchEvent(new Event("change", { bubbles: true }));
  tab.click();
  return true;
}

/**
 * @param {Event} event
 * @param {number} limit
 * @returns {string | undefined} Why it is refused or "", if the event brings text to the box.
 */
function judgeText(event, limit) {
  const box = event.target;
  if (!(box instanceof HTMLTextAreaElement && box.closest(".st-key-pasted"))) return;
  const added =
    event instanceof ClipboardEvent
      ? event.clipboardData?.getData("text/plain")
      : /** @type {InputEvent} */ (event).data;
  const whole = box.value.slice(0, box.selectionStart) + added + box.value.slice(box.selectionEnd);
  const size = added ? new TextEncoder().encode(whole).length : 0;
  if (size <= limit) {
    const long = added && whole.split("\n", MOST_LINES + 1).length > MOST_LINES;
    if (long && sendAsFile(whole)) event.preventDefault();
    return "";
  }
  return (
    `That would put ${megabytes(size)} in the box, which holds ${megabytes(limit)}, so nothing ` +
    "was pasted. Save the values in a file, and choose it under Upload."
  );
}

/**
 * @param {{ data: { guards: "upload" | "paste", limit: number }, parentElement: HTMLElement &
 *   { release?: () => void } }} component
 */
export function mount({ data, parentElement: parent }) {
  parent.release?.();
  const notice = parent.querySelector(".tp-intake") ?? document.createElement("div");
  notice.className = "tp-intake";
  notice.setAttribute("role", "alert");
  parent.append(notice);

  const upload = data.guards === "upload";
  const listening = new AbortController();
  /** @param {Event} event */
  const guard = (event) => {
    const refusal = (upload ? judgeFile : judgeText)(event, data.limit);
    if (refusal === undefined) return;
    notice.textContent = refusal;
    if (!refusal) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  for (const name of upload ? ["change", "drop"] : ["paste", "beforeinput"]) {
    window.addEventListener(name, guard, { capture: true, signal: listening.signal });
  }

  const lastFailure = () => [...document.querySelectorAll(`${UPLOADER} [role="alert"]`)].at(-1);
  let failure = lastFailure();
  const watcher = new MutationObserver(() => {
    if (failure === lastFailure()) return;
    failure = lastFailure();
    notice.textContent = failure ? explain(failure.textContent ?? "") : "";
  });
  const controls = parent.closest(".st-key-source");
  if (upload && controls) watcher.observe(controls, { childList: true, subtree: true });

  parent.release = () => {
    listening.abort();
    watcher.disconnect();
  };
  return parent.release;
}
