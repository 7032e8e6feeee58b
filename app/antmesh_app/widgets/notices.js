const ICONS = { info: "info", warning: "warning", error: "error" }

function copier(text) {
  const copy = element("button", {}, "Copy")
  copy.onclick = async () => {
    try {
      await navigator.clipboard.writeText(text)
      copy.textContent = "Copied"
    } catch {
      // Browsers keep the clipboard from pages that are not served securely.
      copy.textContent = "Select the text to copy it"
    }
  }
  return copy
}

function notice(model, { number, kind, text, code, offers }) {
  const buttons = offers.map((label) => button(model, label, "offer", [number, label]))
  if (code) buttons.push(copier(code))
  const body = element("div", { className: "body" }, element("p", {}, text),
    code ? element("pre", {}, code) : null,
    buttons.length ? element("div", { className: "offers" }, ...buttons) : null)
  const made = element("div", { className: `notice ${kind}`, role: "alert" },
    icon(ICONS[kind]), body, closer(model, number))
  if (code) buttons.at(-1).click()
  return made
}

export function render({ model, el, view }) {
  const doing = element("p")
  const busy = element("div", { className: "busy", role: "status" }, element("i"), doing)
  const trouble = element("p")
  const lost = element("div", { className: "notice error", role: "alert", hidden: true }, icon("cloud_off"), trouble)
  const stack = element("div", { className: "notices" }, lost, busy)
  watchConnection(model, view.model.document, (words) => {
    setText(trouble, words)
    lost.hidden = !words
    busy.hidden = Boolean(words) || !model.content.busy
  })
  const shown = new Map()
  follow(model, ({ notices = [], busy: work = "", share = null }) => {
    busy.hidden = !work || !lost.hidden
    setText(doing, work)
    busy.style.setProperty("--filled", `${100 * share}%`)
    for (const [number, node] of shown) {
      if (!notices.some((item) => item.number === number)) {
        node.remove()
        shown.delete(number)
      }
    }
    for (const item of notices.filter(({ number }) => !shown.has(number))) {
      shown.set(item.number, stack.appendChild(notice(model, item)))
    }
  })
  return root(el, stack)
}
