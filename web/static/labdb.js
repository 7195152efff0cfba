// The pages work without this script. It shows that a request is under way, and stops a double submit.
const working = document.querySelector(".working");
let sending = false;
let timer;

function wait() {
  timer = setTimeout(() => { working.hidden = false; }, 300);
}

document.addEventListener("submit", (event) => {
  if (sending && event.target.method === "post") return event.preventDefault();
  sending = true;
  setTimeout(() => { sending = false; }, 5000);
  wait();
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]:not([download])");
  if (link && !(event.ctrlKey || event.metaKey || event.shiftKey)) wait();
});

window.addEventListener("pageshow", () => {
  clearTimeout(timer);
  sending = false;
  working.hidden = true;
});

window.addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
});
