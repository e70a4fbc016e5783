// Form controls. All text goes in as text, never as markup.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

let made = 0;

/** A labelled control for a number, a switch, a word or a list. It calls `set` with each new value. */
export function field(name, value, { default: usual, whole, meaning }, set) {
  const input = element("input", { id: `field-${++made}`, name });
  const row = element("div", { className: "field", title: meaning ?? "" }, element("label", { htmlFor: input.id }, name), input);
  const mark = now => row.classList.toggle("changed", JSON.stringify(now) !== JSON.stringify(usual));
  const change = now => { mark(now); set(now); };
  mark(value);
  if (typeof usual === "boolean") {
    Object.assign(input, { type: "checkbox", checked: value, onchange: () => change(input.checked) });
  } else if (typeof usual === "number") {
    const top = name.endsWith("_deg") ? 180 : Math.max(2 * Math.abs(usual), value) || (whole ? 20 : name.endsWith("_px") ? 10 : 1);
    const step = whole || top > 50 ? 1 : 10 ** Math.floor(Math.log10(top) - 1.5);
    const slider = element("input", { type: "range", min: name.endsWith("_deg") || usual < 0 ? -top : 0, max: top, step, value, tabIndex: -1, ariaHidden: "true" });
    slider.oninput = () => change(input.value = slider.valueAsNumber);
    Object.assign(input, { type: "number", step: whole ? 1 : "any", value: +value.toPrecision(6) });
    input.onchange = () => change(slider.value = input.value === "" ? usual : input.valueAsNumber);
    row.append(slider);
  } else {
    input.value = typeof value === "string" ? value : JSON.stringify(value);
    input.onchange = () => change(parsed(input.value));
  }
  return row;
}

function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
