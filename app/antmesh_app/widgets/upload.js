const CHUNK = 2 * 2 ** 20

export function render({ model, el }) {
  const { label, title, multiple, most } = model.content
  const input = element("input", { type: "file", multiple, hidden: true })
  const words = element("span", {}, label)
  const chooser = element("button", { className: "upload", title, onclick: () => input.click() }, icon("upload"), words)
  let answered = () => {}
  model.on("msg:custom", () => answered())
  // One chunk at a time, so that a slow line still carries the page's other messages.
  const tell = (action, value) => new Promise((resolve) => {
    answered = resolve
    model.send_msg({ action, value })
  })
  const send = async (files) => {
    const total = files.reduce((sum, file) => sum + file.size, 0)
    let sent = 0
    await tell("begin", files.map((file) => [file.name, file.size]))
    for (const file of total > most ? [] : files) {
      for (let start = 0; start < file.size; start += CHUNK) {
        const data = await file.slice(start, start + CHUNK).arrayBuffer()
        await tell("chunk", { name: file.name, data })
        setText(words, `Sending: ${Math.round((100 * (sent += data.byteLength)) / total)}%`)
      }
    }
  }
  const take = async (list) => {
    const files = [...list].slice(0, multiple ? undefined : 1)
    input.value = ""
    if (!files.length || chooser.disabled) return
    chooser.disabled = true
    await send(files).catch(() => {}) // The server tells of a file that did not arrive whole.
    await tell("end", null)
    chooser.disabled = false
    setText(words, label)
  }
  input.onchange = () => take(input.files)
  chooser.ondragover = (event) => event.preventDefault()
  chooser.ondrop = (event) => {
    event.preventDefault()
    take(event.dataTransfer.files)
  }
  return root(el, element("div", {}, chooser, input))
}
