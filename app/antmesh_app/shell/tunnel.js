// The page runs unchanged in a frame, whose socket and requests for the server's files go to the kernel instead.

const SERVED = /(?:^|\/)(static\/(?:js|extensions)\/[^?#]*)/
const newId = () => Math.random().toString(36).slice(2)

// Each file is fetched once, and then stands under an address of the browser's own.
function files(get) {
  const known = new Map()
  const load = async (path) => {
    let blob = await get(path)
    if (path.endsWith(".css")) {
      let text = await blob.text()
      const folder = path.replace(/[^/]*$/, "")
      const fonts = [...text.matchAll(/url\(["']?(?:\.\/)?([\w-]+\.woff2)["']?\)/g)]
      const addresses = await Promise.all(fonts.map(([, name]) => addressOf(folder + name)))
      fonts.forEach(([whole], at) => (text = text.replace(whole, `url(${addresses[at]})`)))
      blob = new Blob([text], { type: "text/css" })
    }
    return URL.createObjectURL(blob)
  }
  const addressOf = (url) => {
    const path = SERVED.exec(url)[1]
    if (!known.has(path)) known.set(path, load(path))
    return known.get(path)
  }
  return addressOf
}

function reroute(inside, addressOf, model, listeners) {
  const fetch = inside.fetch
  inside.fetch = async (url, ...rest) => fetch(SERVED.test(url) ? await addressOf(url) : url, ...rest)
  const href = Object.getOwnPropertyDescriptor(inside.HTMLLinkElement.prototype, "href")
  Object.defineProperty(inside.HTMLLinkElement.prototype, "href", {
    get() { return this.asked ?? href.get.call(this) },
    set(url) {
      this.asked = url
      SERVED.test(url) ? addressOf(url).then((local) => href.set.call(this, local)) : href.set.call(this, url)
    },
  })
  inside.HTMLLinkElement.prototype.setAttribute = function (name, value) {
    name === "href" ? (this.href = value) : inside.Element.prototype.setAttribute.call(this, name, value)
  }
  inside.WebSocket = class extends inside.EventTarget {
    static CONNECTING = 0
    static OPEN = 1
    readyState = 1
    id = newId()
    waiting = []
    constructor(_, protocols) {
      super()
      listeners.set(this.id, ({ texts, closed }, buffers) => {
        // Bokeh knows only the frame's own kind of buffer.
        for (const text of texts) this.onmessage({ data: text ?? new inside.Uint8Array(buffers.shift()).buffer })
        if (closed) this.onclose({ code: 1000 })
      })
      model.send({ kind: "open", id: this.id, protocols })
      inside.addEventListener("pagehide", () => this.close())
      queueMicrotask(() => this.onopen())
    }
    send(data) {
      if (this.waiting.push(data) > 1) return
      queueMicrotask(() => {
        const parts = this.waiting.splice(0)
        const texts = parts.map((part) => (typeof part === "string" ? part : null))
        const buffers = parts.filter((part) => typeof part !== "string").map((part) => new Uint8Array(part).slice().buffer)
        model.send({ kind: "send", id: this.id, texts }, undefined, buffers)
      })
    }
    close() {
      if (listeners.delete(this.id)) model.send({ kind: "send", id: this.id, texts: [] })
    }
  }
}

function render({ model, el }) {
  const listeners = new Map()
  model.on("msg:custom", (message, views) =>
    listeners.get(message.id)?.(message, views.map((view) => new Uint8Array(view.buffer, view.byteOffset, view.byteLength))))
  const get = (path) => new Promise((resolve) => {
    const id = newId()
    listeners.set(id, ({ type }, buffers) => listeners.delete(id) && resolve(new Blob(buffers, { type })))
    model.send({ kind: "get", id, path })
  })
  const addressOf = files(get)
  const frame = Object.assign(document.createElement("iframe"), { title: "antmesh", allow: "clipboard-write" })
  frame.style = "box-sizing: border-box; width: 100%; height: 700px; border: 1px solid #8884; border-radius: 8px"
  // A frame that is moved starts again from its source, which then asks for a new page.
  frame.fill = async (inside) => {
    const page = new DOMParser().parseFromString(await (await get(model.get("query"))).text(), "text/html")
    await Promise.all([...page.querySelectorAll("script[src], link[href]")].map(async (node) => {
      const name = node.src ? "src" : "href"
      if (SERVED.test(node.getAttribute(name))) node.setAttribute(name, await addressOf(node.getAttribute(name)))
    }))
    reroute(inside, addressOf, model, listeners)
    inside.document.open()
    inside.document.write(`<!DOCTYPE html>${page.documentElement.outerHTML}`)
    inside.document.close()
  }
  frame.srcdoc = `<p style="font: 14px sans-serif; color: grey">Waiting for the kernel…</p>
    <script>frameElement.fill(window)</script>`
  el.append(frame)
}

export default { render }
