// Animations play by themselves; this adds a button and a slider to each.
for (const frames of document.querySelectorAll("[data-frames]")) {
  const svg = frames.ownerSVGElement;
  const count = Number(frames.dataset.frames), seconds = Number(frames.dataset.seconds);
  const button = document.createElement("button");
  const slider = Object.assign(document.createElement("input"), { type: "range", max: count - 1, value: 0, ariaLabel: "Frame" });
  const play = (on) => {
    on ? svg.unpauseAnimations() : svg.pauseAnimations();
    button.textContent = on ? "Pause" : "Play";
  };
  button.onclick = () => play(svg.animationsPaused());
  slider.oninput = () => {
    play(false);
    svg.setCurrentTime((slider.valueAsNumber + 0.5) * seconds);
  };
  setInterval(() => { slider.value = Math.floor(svg.getCurrentTime() / seconds) % count; }, 100);
  svg.nextElementSibling.prepend(button, slider);
  play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
}
