// Inlined into index.html as a classic script, so that it runs where the page's modules cannot.
(function () {
  function explain(text) {
    function show() {
      var heading = document.createElement("h1");
      var paragraph = document.createElement("p");
      heading.textContent = "Poolfold could not start";
      paragraph.textContent = text;
      paragraph.setAttribute("role", "alert");
      var root = document.getElementById("app");
      root.textContent = "";
      root.style.cssText = "max-width:36em;margin:3em auto;padding:0 1em;font:1rem/1.5 sans-serif";
      root.append(heading, paragraph);
    }
    if (document.readyState === "loading") addEventListener("DOMContentLoaded", show);
    else show();
  }

  if (location.protocol === "file:") {
    explain(
      "Browsers do not run this page straight from a file. Put its folder on any web server, or " +
        "run “python3 -m http.server --bind 127.0.0.1” in the folder and open " +
        "http://127.0.0.1:8000.",
    );
    return;
  }

  // If loading has ended and nothing is drawn, a script is missing or too new for this browser.
  function onError() {
    setTimeout(function () {
      if (document.getElementById("app").childElementCount > 0) return;
      explain(
        "A part of the page did not load. Check your connection and reload with Shift held down. " +
          "If that does not help, use a current Chrome, Edge, Firefox or Safari, or ask whoever " +
          "hosts the page to upload its whole folder again. Your saved work is not affected.",
      );
    }, 1000);
  }
  addEventListener("error", onError, true);
  addEventListener("unhandledrejection", onError);
})();
