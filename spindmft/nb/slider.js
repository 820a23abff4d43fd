// Reruns a cell's program when one of its sliders moves: see slider.go.
(() => {
  if (window.spindmftMove) return;
  const sockets = new Map();
  const again = "Run this cell again to move the sliders.";

  function connect(kernel) {
    if (!sockets.has(kernel)) {
      sockets.set(kernel, new Promise((resolve, reject) => {
        const settings = document.getElementById("jupyter-config-data");
        if (!settings) throw new Error("Sliders need JupyterLab. Here, change the starting values instead.");
        const config = JSON.parse(settings.textContent);
        const base = config.wsUrl || new URL(config.baseUrl, location.href).href.replace(/^http/, "ws");
        const url = new URL(`${base.replace(/\/$/, "")}/api/kernels/${kernel}/channels`);
        url.searchParams.set("session_id", uniqueId());
        if (config.token) url.searchParams.set("token", config.token);
        const socket = new WebSocket(url);
        socket.onopen = () => resolve(socket);
        socket.onclose = () => { sockets.delete(kernel); reject(new Error(again)); };
      }));
    }
    return sockets.get(kernel);
  }

  function uniqueId() {
    return crypto.getRandomValues(new Uint32Array(4)).join("-");
  }

  // execute resolves to what the code printed, once the kernel is idle again.
  function execute(socket, code) {
    const id = uniqueId();
    const printed = { stdout: "", stderr: "" };
    return new Promise((resolve, reject) => {
      const listening = new AbortController();
      const fail = () => { listening.abort(); reject(new Error(again)); };
      socket.addEventListener("close", fail, { signal: listening.signal });
      socket.addEventListener("message", ({ data }) => {
        if (typeof data !== "string") return;
        const { header, parent_header: parent, content } = JSON.parse(data);
        if (["restarting", "dead"].includes(content.execution_state)) fail();
        if (parent?.msg_id !== id) return;
        if (header.msg_type === "stream") printed[content.name] += content.text;
        if (content.execution_state === "idle") { listening.abort(); resolve(printed); }
      }, { signal: listening.signal });
      socket.send(JSON.stringify({
        channel: "shell",
        header: { msg_id: id, msg_type: "execute_request", session: id, username: "", version: "5.3", date: new Date().toISOString() },
        parent_header: {},
        metadata: {},
        content: { code, silent: true, store_history: false, allow_stdin: false, stop_on_error: false, user_expressions: {} },
      }));
    });
  }

  function preformatted(text, colour) {
    const element = document.createElement("pre");
    element.textContent = text;
    element.style.color = colour;
    return element;
  }

  async function unpack(packed) {
    const bytes = Uint8Array.from(atob(packed), (c) => c.charCodeAt(0));
    const { id, html, svg } = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
    const element = document.createElement("div");
    element.innerHTML = html;
    if (svg) {
      const image = element.appendChild(new Image());
      image.src = "data:image/svg+xml," + encodeURIComponent(svg);
      await image.decode(); // or the page would jump while it loads
    }
    return [id || Symbol(), element];
  }

  // toElements puts warnings last, so that the picture stays put as they come and go.
  async function toElements({ stdout, stderr }) {
    const elements = new Map();
    const isWarning = (element) => element.textContent.startsWith("Warning: ");
    for (const [i, part] of stdout.split(/spindmft-output (\S+)\n/).entries()) {
      if (i % 2) elements.set(...await unpack(part));
      else if (part) elements.set(Symbol(), preformatted(part, "inherit"));
    }
    if (stderr) elements.set(Symbol(), preformatted(stderr.replace(/\n {2}at .*|exit status \d+\n/g, ""), "#d32f2f"));
    return [...elements.values()].sort((a, b) => isWarning(a) - isWarning(b));
  }

  // redraw keeps one request in flight, and then catches up with the hand.
  async function redraw(panel) {
    if (panel.dataset.busy) return;
    panel.dataset.busy = "true";
    const status = panel.querySelector(".spindmft-status");
    const values = () => [...panel.querySelectorAll(".spindmft-value")].map((label) => Number(label.textContent)).join();
    try {
      for (let wanted; (wanted = values()) !== panel.dataset.drawn;) {
        const slow = setTimeout(() => { status.textContent = "Waiting for the kernel…"; }, 1500);
        const command = `!SPINDMFT_SLIDERS=${wanted} exec ${panel.dataset.command}`;
        const printed = await connect(panel.dataset.kernel).then((socket) => execute(socket, command)).finally(() => clearTimeout(slow));
        if (/exit status 127\n$/.test(printed.stderr)) throw new Error(again); // the copy is gone
        panel.querySelector(".spindmft-frame").replaceChildren(...await toElements(printed));
        for (const output of panel.closest(".jp-OutputArea")?.children ?? []) {
          if (output.matches(".jp-OutputArea-child") && !output.contains(panel)) output.style.display = "none";
        }
        status.textContent = "";
        panel.dataset.drawn = wanted;
      }
    } catch (error) {
      status.textContent = error.message;
    }
    delete panel.dataset.busy;
  }

  // Connecting takes longer than a move, so it is done ahead. A move reports any failure.
  window.spindmftConnect = (kernel) => connect(kernel).catch(() => {});

  // The input's own step would move a start that is not on its grid.
  window.spindmftMove = (input) => {
    const step = Number(input.dataset.step);
    const value = Number((Math.round(input.value / step) * step).toPrecision(12));
    input.nextElementSibling.textContent = Math.min(Math.max(value, input.min), input.max);
    redraw(input.closest(".spindmft-sliders"));
  };
})();
