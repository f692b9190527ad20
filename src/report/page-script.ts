// These functions run in the reader's browser. Their source is copied into the page, so each must stand alone.

function showTips(): void {
  const tip = document.getElementById("tip") as HTMLElement;
  document.addEventListener("pointermove", ({ target, buttons, clientX, clientY }) => {
    const text = buttons === 0 && target instanceof Element ? target.getAttribute("data-tip") : null;
    tip.hidden = text === null;
    if (text === null) return;
    tip.textContent = text;
    const x = Math.min(clientX + 14, document.documentElement.clientWidth - tip.offsetWidth - 8);
    const y = Math.min(clientY + 14, innerHeight - tip.offsetHeight - 8);
    tip.style.transform = `translate(${x}px, ${y}px)`;
  });
  document.addEventListener("scroll", () => tip.setAttribute("hidden", ""));
}

function offerSaving(figure: Element): void {
  figure.querySelector("[name=save]")?.addEventListener("click", () => {
    const drawing = figure.querySelector("svg")?.cloneNode(true) as SVGSVGElement;
    drawing.removeAttribute("style");
    for (const helper of drawing.querySelectorAll(".hover")) helper.remove();
    const file = new Blob([new XMLSerializer().serializeToString(drawing)], { type: "image/svg+xml" });
    const link = document.createElement("a");
    link.href = URL.createObjectURL(file);
    link.download = `${drawing.ariaLabel?.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-")}.svg`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
}

/** A gesture only moves the picture that is already painted; the map is painted afresh once the gesture rests. */
function offerZooming(figure: Element): void {
  const pane = figure.querySelector(".drawing") as HTMLElement;
  const drawing = pane.querySelector("svg") as SVGSVGElement;
  const { width, height } = drawing.viewBox.baseVal;
  // The corner and the side of the view, as shares of the whole map.
  let view = { x: 0, y: 0, size: 1 };
  let painted = view;
  let timer = 0;

  const paint = (): void => {
    painted = view;
    drawing.style.transform = "";
    drawing.setAttribute(
      "viewBox",
      [view.x * width, view.y * height, view.size * width, view.size * height].join(" "),
    );
    for (const layer of drawing.querySelectorAll<SVGElement>("[data-width]")) {
      layer.setAttribute("stroke-width", String(Number(layer.dataset.width) * view.size ** 0.6));
    }
  };
  const moveTo = (x: number, y: number, size: number): void => {
    const inside = (corner: number): number => Math.max(0, Math.min(1 - size, corner));
    view = { x: inside(x), y: inside(y), size };
    const shift = `${(100 * (painted.x - view.x)) / size}%, ${(100 * (painted.y - view.y)) / size}%`;
    drawing.style.transform = `translate(${shift}) scale(${painted.size / size})`;
    clearTimeout(timer);
    timer = window.setTimeout(paint, 150);
  };
  const zoom = (factor: number, pointer?: MouseEvent): void => {
    const box = pane.getBoundingClientRect();
    const across = pointer ? (pointer.clientX - box.left) / box.width : 0.5;
    const down = pointer ? (pointer.clientY - box.top) / box.height : 0.5;
    const size = Math.max(1 / 64, Math.min(1, view.size / factor));
    moveTo(view.x + across * (view.size - size), view.y + down * (view.size - size), size);
  };

  figure.querySelector("[name=in]")?.addEventListener("click", () => zoom(2));
  figure.querySelector("[name=out]")?.addEventListener("click", () => zoom(0.5));
  pane.addEventListener("dblclick", (event) => zoom(2, event));
  pane.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(2 ** Math.max(-0.5, Math.min(0.5, -event.deltaY / 60)), event);
  });
  pane.addEventListener("pointerdown", ({ pointerId }) => pane.setPointerCapture(pointerId));
  pane.addEventListener("pointermove", ({ pointerId, movementX, movementY }) => {
    if (!pane.hasPointerCapture(pointerId)) return;
    const { x, y, size } = view;
    moveTo(x - (size * movementX) / pane.clientWidth, y - (size * movementY) / pane.clientHeight, size);
  });
}

export const pageScript = `
(${showTips})();
document.querySelectorAll("figure").forEach(${offerSaving});
document.querySelectorAll("figure.map").forEach(${offerZooming});
`;
