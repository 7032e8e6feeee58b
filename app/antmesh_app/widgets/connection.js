const BEAT = 2000
const [DOUBTFUL, GONE] = [6, 20] // Beats without an answer.

// Calls `show` with what to say of the connection. A lost one is mended by loading the page again: the server
// then hands back this tab's run if it still has it, and otherwise starts from the settings in the address.
function watchConnection(model, page, show) {
  let [sent, lost] = [0, false]
  const words = IN_NOTEBOOK
    ? "The kernel is busy, or the connection to it is lost. If it has restarted, run this cell again."
    : "The connection to the server is lost. Reconnecting…"
  const reconnect = async () => {
    if (lost) return
    lost = true
    show(words)
    while (!IN_NOTEBOOK) {
      await new Promise((resolve) => setTimeout(resolve, BEAT))
      const probe = { method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(4 * BEAT) }
      const reply = await fetch("static/js/bokeh.min.js", probe).catch(() => null)
      if (reply && reply.status < 500) {
        const query = new URLSearchParams(location.search)
        query.set("resume", model.content.tab)
        return location.replace(`?${query}`)
      }
    }
  }
  page.on_event("connection_lost", reconnect)
  // A line that has gone dead closes no socket.
  setInterval(() => {
    const missed = model.content.beat ? sent - model.content.beat : 0
    if (lost) return
    if (missed >= GONE && !IN_NOTEBOOK) return reconnect()
    show(missed >= DOUBTFUL ? words : "")
    model.send_msg({ action: "beat", value: ++sent })
  }, BEAT)
}
