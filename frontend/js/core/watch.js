// The page's one rule of updating: whoever changes state calls `changed`, and each part then redraws
// only if what it depends on is no longer the same.

/** @type {(() => void)[]} */
const watchers = [];
let due = false;

export function changed() {
  if (due) return;
  due = true;
  queueMicrotask(() => {
    due = false;
    for (const watcher of watchers) {
      try {
        watcher();
      } catch (error) {
        // One broken part must not keep the others from updating.
        reportError(error);
      }
    }
  });
}

/** Run `render` after every change, in the order of these calls. @param {() => void} render */
export function always(render) {
  watchers.push(render);
  changed();
}

/**
 * Run `render` whenever an item of `inputs()` differs.
 * @param {() => unknown[]} inputs
 * @param {() => void} render
 */
export function watch(inputs, render) {
  /** @type {unknown[] | null} */
  let last = null;
  always(() => {
    const now = inputs();
    if (last?.length === now.length && last.every((item, index) => Object.is(item, now[index]))) return;
    last = now;
    render();
  });
}
